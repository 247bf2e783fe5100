"""Where to look: what is relevant, and the neurons that choose one place at a time."""
