"""The preset `natural` beside recorded human gaze: see docs/evaluation.md."""
