"""From a seat beside the action, the face stays turned toward the audience and the eyes do the rest."""

from math import hypot, tanh

from avatar_gaze.config.character import SeatConfig

# By taste: eyes turned further than this for long show too much white.
_MOST_YAW, _MOST_PITCH = 20.0, 11.0  # degrees
_BESIDE = 0.25  # a seat this far from the picture's middle counts fully


def facing_audience(head: complex, seat: SeatConfig) -> complex:
    """The head's direction, less the part that is left to the eyes."""
    share = seat.facing * min(hypot(seat.x - 0.5, seat.y - 0.5) / _BESIDE, 1.0)
    if not share:
        return head
    yaw, pitch = share * head.real, share * head.imag
    return head - complex(_MOST_YAW * tanh(yaw / _MOST_YAW), _MOST_PITCH * tanh(pitch / _MOST_PITCH))
