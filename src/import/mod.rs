//! Models of other tools, as `.tdes` text.
