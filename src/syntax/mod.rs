//! Text into a typed tree, with recovery, and the formatter.
