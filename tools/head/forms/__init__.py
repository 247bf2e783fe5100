"""The figure as distance fields, one module a feature. `figure` blends them."""
