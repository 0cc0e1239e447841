"""The AS off-line protocol."""
