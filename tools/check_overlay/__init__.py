"""The overlay in Chromium, which is what OBS's Browser Source runs."""
