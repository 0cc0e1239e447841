"""The Shtrih-Print scale."""
