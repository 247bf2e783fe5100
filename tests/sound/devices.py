"""A stand-in for `soundcard`, with devices that can be unplugged."""

import sys
import time
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np

from avatar_gaze.sound import devices
from tests.sound.made import RATE, syllables


class Card:
    """It speaks without end. Once unplugged it goes on, as PulseAudio's streams do from another device."""

    channels = 1

    def __init__(self, name, id, isloopback=False):
        self._name, self.id, self.isloopback = name, id, isloopback
        self.is_plugged, self.is_busy = True, False
        self.open = self.opened = 0

    @property
    def name(self):
        if not self.is_plugged:
            raise IndexError("list index out of range")
        return self._name

    @contextmanager
    def recorder(self, rate, channels, blocksize):
        if self.is_busy:
            raise RuntimeError("Error 0x8889000a")
        speech, given = np.repeat(syllables(), rate // RATE).astype(np.float32), 0

        def record(count):
            nonlocal given
            time.sleep(count / rate)
            given += count
            return speech.take(np.arange(given - count, given), mode="wrap")[:, None]

        self.open, self.opened = self.open + 1, self.opened + 1
        try:
            yield SimpleNamespace(record=record)
        finally:
            self.open -= 1


class System:
    def __init__(self):
        self.webcam, self.headset = Card("Webcam Microphone", "in.1"), Card("Headset Microphone", "in.2")
        self.cable, self.speakers = (
            Card("Cable", "out.1.monitor", True),
            Card("Speakers", "out.2.monitor", True),
        )
        self.cards = [self.webcam, self.headset, self.cable, self.speakers]

    def all_microphones(self, include_loopback=False):
        return [card for card in self.cards if card.is_plugged and (include_loopback or not card.isloopback)]

    def default_microphone(self):
        return self.headset

    def default_speaker(self):
        return SimpleNamespace(id="out.2")


def install(monkeypatch):
    system = System()
    monkeypatch.setitem(sys.modules, "soundcard", system)
    monkeypatch.setattr(devices, "_recorder", lambda card, rate, count: card.recorder(rate, 1, count))
    monkeypatch.setattr(devices, "RETRY_AFTER", 0.02)
    monkeypatch.setattr(devices, "_BLOCKS_BETWEEN_CHECKS", 2)
    return system
