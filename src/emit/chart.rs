//! A run as an SVG timing chart.
