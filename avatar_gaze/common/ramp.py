"""Turning a measure into a degree of belief, with no hard threshold."""


def ramp(value: float, low: float, high: float) -> float:
    """0 up to `low`, rising to 1 at `high`."""
    return 0.0 if value <= low else 1.0 if value >= high else (value - low) / (high - low)
