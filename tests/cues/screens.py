"""Drawn screens on which little happens, and how long a gaze stares at them."""

from functools import lru_cache

import cv2
import numpy as np

from tests.scenes import HEIGHT, WIDTH, disc, mottled, plain, portrait

LARGE_SHIFT = 8  # degrees
CHAT, TERMINAL = (0.76, 0.08, 0.22, 0.5), (0.6, 0, 0.4, 1)


def _window(frame, box, first_line, paper=235):
    left, top, width, height = (round(at * side) for at, side in zip(box, (WIDTH, HEIGHT) * 2, strict=True))
    page = frame[top : top + height, left : left + width]
    page[:] = paper
    for row in range(height // 9):
        letters = np.random.default_rng(first_line + row).choice(
            list("aeiou  nrstlmdhk"), 5 + (first_line + row) * 7 % 30
        )
        cv2.putText(page, "".join(letters), (2, 8 + 9 * row), 0, 0.28, (255 - paper,) * 3, 1, cv2.LINE_AA)
    return frame


@lru_cache(1)
def _desktop():
    frame = _window(_window(plain(70), (0.05, 0.1, 0.3, 0.4), 100), (0.35, 0.55, 0.35, 0.35), 200, paper=25)
    return disc(disc(frame, (0.1, 0.8), (230, 160, 30), 7), (0.5, 0.25), (40, 120, 240), 7)


def scrolling_log(time):
    return _window(_desktop().copy(), CHAT, int(5 * time))


def large_log(time):
    return _window(_desktop().copy(), TERMINAL, int(5 * time))


def slow_chat(time):
    return _window(_desktop().copy(), CHAT, int(time / 4.3))


def ticker(time):
    frame = _desktop().copy()
    frame[-14:] = 150, 20, 20
    cv2.putText(
        frame, "prices rise and fall   " * 6, (-int(40 * time) % 200 - 200, HEIGHT - 4), 0, 0.4, (255,) * 3
    )
    return frame


def menu(time):
    frame = plain(25)
    cv2.putText(frame, "THE GAME", (60, 50), 2, 1.2, (250, 200, 60), 2, cv2.LINE_AA)
    for row, word in enumerate(["Start", "Options", "Quit"]):
        cv2.putText(frame, word, (130, 120 + 35 * row), 0, 0.6, (220,) * 3, 1, cv2.LINE_AA)
    return disc(frame, (0.35, 0.48), (250, 250, 250), 4) if time % 1 < 0.5 else frame


@lru_cache(1)
def _paused_game():
    frame = disc(portrait(mottled(5), (0.3, 0.6), size=14), (0.8, 0.7), (230, 40, 40))
    return cv2.putText(frame, "PAUSED", (115, 70), 2, 0.8, (255,) * 3, 2, cv2.LINE_AA)


def paused_game(time):
    return _paused_game()


SCREENS = {
    screen.__name__: screen for screen in (scrolling_log, large_log, slow_chat, ticker, menu, paused_game)
}


def stares(events, seconds):
    """The times between large shifts, counting from the start and up to the end."""
    shifts = [event.start for event in events if event.type == "saccade" and event.amplitude > LARGE_SHIFT]
    return np.diff([0, *shifts, seconds])
