"""The names of the model's channels and maps. Weights are saved under them."""

ANGLES = (0, 45, 90, 135)
SCALE_PAIRS = ((2, 5), (2, 6), (3, 6), (3, 7), (4, 7), (4, 8))

CHANNEL_FEATURES = {
    "intensity": ("intensity",),
    "colour": ("red_green", "blue_yellow"),
    "orientation": tuple(f"orientation_{angle}" for angle in ANGLES),
    "flicker": ("flicker",),
    "motion": tuple(f"motion_{angle}" for angle in ANGLES),
}
FEATURES = tuple(feature for features in CHANNEL_FEATURES.values() for feature in features)
STATIC_FEATURES = FEATURES[: FEATURES.index("flicker")]

MAP_NAMES = tuple(
    f"{feature}_c{centre}_s{surround}" for feature in FEATURES for centre, surround in SCALE_PAIRS
)
"""All 72, feature by feature. The first 42 are those of a still image."""
