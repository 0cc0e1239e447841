"""The Shtrih-M register."""
