"""Checks our files in the programs that people open them with."""
