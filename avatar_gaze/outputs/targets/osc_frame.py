"""The same OSC messages, pose after pose: built once, with only their floats written anew."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np
from pythonosc.osc_message_builder import build_msg
from pythonosc.parsing import osc_types

Message = tuple[str, Sequence[str | int], int]
"""An address, the arguments that never change, and how many floats follow them."""

_MAX_PACKET_BYTES = 1472  # 1500, less the IP and UDP headers
_BUNDLE_HEAD = osc_types.write_string("#bundle") + osc_types.write_date(osc_types.IMMEDIATELY)
_WORD = 4  # bytes: a float's size, and what everything in OSC is aligned to


class OscFrame:
    def __init__(self, messages: Iterable[Message]) -> None:
        bundles = [bytearray(_BUNDLE_HEAD)]
        slots: list[int] = []
        for address, fixed, floats in messages:
            message = build_msg(address, [*fixed, *[0.0] * floats]).dgram
            if len(bundles[-1]) + _WORD + len(message) > _MAX_PACKET_BYTES:
                bundles.append(bytearray(_BUNDLE_HEAD))
            bundles[-1] += osc_types.write_int(len(message)) + message
            end = sum(map(len, bundles)) // _WORD
            slots += range(end - floats, end)
        data = bytearray().join(bundles)
        self._words, self._slots = np.frombuffer(data, ">f4"), np.array(slots)
        edges = accumulate(map(len, bundles), initial=0)
        self._packets = [memoryview(data)[start:stop] for start, stop in pairwise(edges)]

    def packets(self, floats: Sequence[float]) -> list[memoryview]:
        """Good until the next call."""
        self._words[self._slots] = floats
        return self._packets
