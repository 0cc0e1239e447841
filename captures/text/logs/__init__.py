"""The logs of drivers and POS programs: a module for each format."""
