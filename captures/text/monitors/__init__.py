"""What port monitors, tracers and logic analyzers write: a module for each format."""
