"""Which bone or shape a name stands for. Each module imports only the standard library, to run in Blender."""
