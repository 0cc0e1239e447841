"""The envelopes that carry commands. Each finds, checks and builds its own frames, and knows no command."""
