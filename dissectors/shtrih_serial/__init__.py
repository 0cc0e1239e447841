"""What the Shtrih-M register and the Shtrih-Print scale share: the framing of their serial line. It is no family."""
