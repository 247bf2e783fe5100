"""Whole takes as files. `formats` chooses a writer by suffix, and `recorder` keeps live poses safe."""
