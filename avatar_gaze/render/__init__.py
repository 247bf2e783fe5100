"""Drawing with moderngl, on screen or off. Only the modules that draw import it."""
