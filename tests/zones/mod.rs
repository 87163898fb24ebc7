//! The zone engine: against the reference on small models, and against the explicit engine where
//! the times are longer.

mod random;
