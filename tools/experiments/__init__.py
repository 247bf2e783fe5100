"""The experiments of the four papers, repeated with our model."""
