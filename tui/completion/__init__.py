"""Completion scripts for four shells, written from the command line's own parser."""
