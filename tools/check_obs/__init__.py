"""Tries `obs:NAME` against the real OBS, and measures what it costs OBS: python -m tools.check_obs"""
