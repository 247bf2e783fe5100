"""Sculpts, paints and rigs the built-in head: `python -m tools.head`.

Lengths are millimetres until the file is written. The origin lies between the eyes; Y is up, the face looks
along +Z and its left is +X. Symmetric features are modelled once, on the left.
"""
