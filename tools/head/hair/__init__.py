"""The hair: its style, the panels that are combed along it, and their painted strands."""
