"""Scoring the model against recordings of people."""
