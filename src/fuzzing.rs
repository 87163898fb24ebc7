//! Entry points for the fuzz targets. They exist only in a fuzzing build.
