"""Which format a text is in, and what it holds if it has no traffic. Begin with `recognition`."""
