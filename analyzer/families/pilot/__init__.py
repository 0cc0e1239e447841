"""Pilot registers."""
