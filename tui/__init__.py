"""All that lives in a terminal: the command line and the Textual app."""
