"""What all framings have in common. A framing finds, checks and builds frames; each lives with its family."""
