"""Words that all views share: an exchange in short, times and places, numbers with their nouns."""
