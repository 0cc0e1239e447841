"""What the declarations say of a command, an error or a tag, for `explain` and the reference pages."""
