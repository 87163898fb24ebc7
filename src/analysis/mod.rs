//! verify, bounds, explain and simulate.
