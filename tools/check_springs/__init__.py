"""Compares our spring bones with those of three-vrm."""
