"""Puts right what a log or a paste has broken or left out: lines, stamps, bytes and whole framings."""
