"""Iskra PRIM registers."""
