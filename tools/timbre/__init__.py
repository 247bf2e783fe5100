"""Fits the network of `avatar_gaze.sound.timbre` to made-up voices and noises. No recording goes in."""
