"""The papers' equations and constants, each against a value worked by hand from the paper."""
