"""What moves besides the gaze. Each layer adds to the `Offsets` of a `Moment`, and knows no other layer."""
