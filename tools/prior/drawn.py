"""Drawn desktops, slides, games and cartoon faces, which the photographs lack. The teacher labels them."""

from collections.abc import Sequence
from string import ascii_lowercase

import cv2
import numpy as np

from tools.prior.stills import Still

_ZOOM = 2  # drawn larger and then reduced, as a screen is
_SIZES = (800, 448), (800, 600)
_FONTS = cv2.FONT_HERSHEY_SIMPLEX, cv2.FONT_HERSHEY_DUPLEX, cv2.FONT_HERSHEY_COMPLEX

Box = tuple[int, int, int, int]
Colour = tuple[int, ...]


def drawings(count: int, photographs: Sequence[np.ndarray], seed: int) -> list[Still]:
    stills = []
    for number in range(count):
        easel = _Easel(np.random.default_rng([seed, number]), photographs)
        (easel.desktop, easel.game, easel.shapes, easel.desktop, easel.slide, easel.shapes)[number % 6]()
        pixels = cv2.resize(easel.picture, None, fx=1 / _ZOOM, fy=1 / _ZOOM, interpolation=cv2.INTER_AREA)
        faces = None if easel.has_photograph else np.reshape(easel.faces, (-1, 3)) / _ZOOM
        stills.append(Still("drawn", f"{seed}-{number}", pixels, faces=faces))
    return stills


class _Easel:
    def __init__(self, random: np.random.Generator, photographs: Sequence[np.ndarray]) -> None:
        self._random, self._photographs = random, photographs
        self._width, self._height = _SIZES[self._whole(0, 2)]
        self.picture = np.zeros((self._height, self._width, 3), np.uint8)
        self.faces: list[tuple[float, float, float]] = []
        self.has_photograph = False  # which may hold faces that are not listed
        self._backdrop()

    def desktop(self) -> None:
        for row in range(self._whole(0, 8)):
            self._shape((30, 30 + 55 * row), 12)
        for _ in range(self._whole(1, 5)):
            self._window(self._box(0.2, 0.8))
        self._fill((0, self._height - 20, self._width, 20), self._grey())
        for column in range(self._whole(2, 12)):
            self._shape((15 + 26 * column, self._height - 10), 7)

    def slide(self) -> None:
        paper = self._grey()
        self._fill((0, 0, self._width, self._height), paper)
        self._text((self._whole(30, 200), 20, 560, 70), paper, self._whole(30, 50))
        self._text((60, 130, self._whole(300, 700), self._whole(80, 300)), paper, self._whole(18, 34))
        if self._chance(0.5):
            self._photograph(self._box(0.25, 0.45))

    def game(self) -> None:
        horizon = self._whole(self._height // 3, self._height)
        self._fill((0, horizon, self._width, self._height), self._colour())
        tile, colour = self._whole(16, 50), self._colour()
        for _ in range(self._whole(3, 14)):
            x, y = self._place()
            for step in range(self._whole(2, 9)):
                self._fill((x + step * tile, y, tile - 2, tile - 2), colour)
        for _ in range(self._whole(1, 4)):
            self._figure(self._place(), self._whole(8, 22))
        for corner in (10, self._width - 170):
            self._fill((corner, 10, self._whole(60, 160), 12), self._colour())
            self._text((corner, 28, 160, 40), self._colour(), 16)

    def shapes(self) -> None:
        for _ in range(self._whole(1, 6)):
            self._shape(self._place(), self._whole(8, 50))
        for column in self._random.permutation(3)[: self._whole(0, 3)]:
            x = (column + self._random.uniform(0.3, 0.7)) * self._width / 3
            self._face(x, self._random.uniform(0.18, 0.75) * self._height, self._whole(28, 85))

    def _backdrop(self) -> None:
        cells = (1, 2, 4, 30)[self._whole(0, 4)]
        mottle = self._random.normal(0, 25, (cells, cells, 1)) + self._random.normal(0, 8, (cells, cells, 3))
        patches = (
            (mottle + (self._colour() if self._chance(0.5) else self._grey())).clip(0, 255).astype(np.uint8)
        )
        self.picture[:] = cv2.resize(patches, (self._width, self._height), interpolation=cv2.INTER_CUBIC)

    def _window(self, box: Box) -> None:
        left, top, width, height = box
        paper, bar = self._grey(), self._colour()
        self._fill(box, paper)
        self._fill((left, top, width, 16), bar)
        self._text((left + 4, top, width // 2, 16), bar, 12)
        inside = left + 6, top + 22, width - 12, height - 28
        self._photograph(inside) if self._chance(0.25) else self._text(inside, paper, self._whole(9, 20))

    def _text(self, box: Box, paper: Colour, line: int) -> None:
        left, top, width, height = box
        ink, font = (20 if np.mean(paper) > 128 else 235,) * 3, _FONTS[self._whole(0, len(_FONTS))]
        for y in range(line - 3, height, line):
            words = ["".join(self._random.choice([*ascii_lowercase], self._whole(2, 9))) for _ in range(14)]
            text, colour = (
                " ".join(words[: self._whole(1, 15)]),
                self._colour() if self._chance(0.15) else ink,
            )
            page = self.picture[top : top + height, left : left + width]
            cv2.putText(page, text.capitalize(), (0, y), font, line / 36, colour, 1 + line // 26, cv2.LINE_AA)

    def _photograph(self, box: Box) -> None:
        left, top, width, height = box
        photograph = self._photographs[self._whole(0, len(self._photographs))]
        reduced = cv2.resize(photograph, (width, height), interpolation=cv2.INTER_AREA)
        self.picture[top : top + height, left : left + width], self.has_photograph = reduced, True

    def _shape(self, at: tuple[int, int], radius: int) -> None:
        corners = (3, 4, 40, 40)[self._whole(0, 4)]
        points = cv2.ellipse2Poly(at, (radius, radius), self._whole(0, 90), 0, 360, 360 // corners)
        cv2.fillConvexPoly(self.picture, np.array(points), self._colour(), cv2.LINE_AA)

    def _figure(self, at: tuple[int, int], head: int) -> None:
        x, y = at
        clothes = self._colour()
        for reach, drop in ((-2, 3), (2, 3), (-1, 6), (1, 6)):
            end = x + reach * head + self._whole(-head, head), y + drop * head
            cv2.line(self.picture, (x, y + (drop // 2 + 1) * head), end, clothes, head // 2, cv2.LINE_AA)
        self._fill((x - head * 3 // 4, y + head, head * 3 // 2, 3 * head), self._colour())
        self._face(x, y, head)

    def _face(self, x: float, y: float, size: float) -> None:
        vary = self._random.uniform
        skin, turn = vary(130, 250) * np.array([1, vary(0.75, 0.95), vary(0.6, 0.9)]), vary(-0.12, 0.12)

        def oval(across: float, down: float, wide: float, tall: float, colour: Sequence[float]) -> None:
            box = (x + across * size, y + down * size), (2 * wide * size, 2 * tall * size), 0
            cv2.ellipse(self.picture, box, tuple(map(float, colour)), -1, cv2.LINE_AA)

        if self._chance(0.6):
            oval(0, -0.3, 1.1, 1.15, self._colour())
        oval(0, 0, vary(0.85, 1.05), vary(1.0, 1.3), skin)
        apart, level, eye = vary(0.34, 0.46), vary(-0.3, -0.05), vary(0.07, 0.2)
        socket = skin * 0.7 if self._chance(0.5) else (245, 245, 245)
        for side in (turn - apart, turn + apart):
            oval(side, level, 0.28, eye + 0.08, socket)
            oval(side, level, 0.15, eye, skin * 0.22)
            oval(side, level - eye - 0.17, 0.26, 0.05, skin * 0.4)
        oval(turn, 0.3, vary(0.05, 0.2), 0.06, skin * 0.65)
        oval(turn, vary(0.55, 0.72), vary(0.15, 0.4), vary(0.04, 0.2), skin * vary(0.3, 0.6))
        self.faces.append((x, y, 2.2 * size))  # as wide as a cascade's box

    def _fill(self, box: Box, colour: Colour) -> None:
        cv2.rectangle(self.picture, box, colour, -1)

    def _box(self, smallest: float, largest: float) -> Box:
        width, height = (
            int(side * self._random.uniform(smallest, largest)) for side in (self._width, self._height)
        )
        return self._whole(0, self._width - width), self._whole(0, self._height - height), width, height

    def _place(self) -> tuple[int, int]:
        return self._whole(30, self._width - 30), self._whole(30, self._height - 30)

    def _colour(self) -> Colour:
        return tuple(self._random.integers(0, 256, 3).tolist())

    def _grey(self) -> Colour:
        return ((self._whole(0, 110), self._whole(200, 256))[self._whole(0, 2)],) * 3

    def _whole(self, low: int, below: int) -> int:
        return int(self._random.integers(low, below))

    def _chance(self, probability: float) -> bool:
        return bool(self._random.random() < probability)
