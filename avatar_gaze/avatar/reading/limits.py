"""Limits on avatars: far above real use, and checked before memory is spent."""

from avatar_gaze.errors import AvatarError

MAX_FILE_BYTES = 512 * 2**20
MAX_STATIC_BYTES = 256 * 2**20  # of OBJ, PLY or STL, which swell in parsing
MAX_JSON_BYTES = 64 * 2**20
MAX_NODES = 20_000
MAX_NODE_DEPTH = 256
MAX_JOINTS = 200_000  # over all skins
MAX_CONSTRAINTS = 1_000
MAX_SPRING_JOINTS = 5_000
MAX_SPRING_CONTACTS = 500_000  # pairs of a joint and a collider that it may meet
MAX_PARTS = 4_000
MAX_VERTICES = 5_000_000
MAX_TRIANGLES = 10_000_000
MAX_MORPHS = 200_000  # over all parts
MAX_DECODED_BYTES = 2**30
MAX_IMAGE_PIXELS = 80_000_000
MAX_TEXTURE_PIXELS = 500_000_000  # over all images


def check_limit(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise AvatarError(
            f"it has {amount:,} {what}, past the limit of {limit:,}. Simplify it in a 3D editor."
        )


class Allowance:
    """A limit on a sum, so that many small parts cannot add up to too much."""

    def __init__(self, limit: int, what: str) -> None:
        self._limit, self._what, self.spent = limit, what, 0

    def spend(self, amount: int) -> None:
        self.spent += amount
        check_limit(self.spent, self._limit, f"or more {self._what}")
