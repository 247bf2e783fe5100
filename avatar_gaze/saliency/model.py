"""The saliency model of all four papers: one picture in, its maps out."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from avatar_gaze.config import Config
from avatar_gaze.config.feature_names import FEATURES, MAP_NAMES, SCALE_PAIRS, STATIC_FEATURES
from avatar_gaze.saliency.competition import Competition
from avatar_gaze.saliency.features import split_planes
from avatar_gaze.saliency.foveation import Retina, widths_per_degree
from avatar_gaze.saliency.front_end import PLANES, FrontEnd
from avatar_gaze.saliency.global_peaks import promote_lone_peaks
from avatar_gaze.saliency.normalisation import contrast, scale_to_unit
from avatar_gaze.saliency.pyramid import (
    MAP_SCALE,
    Pyramid,
    Shape,
    empty_pyramid,
    enlarge,
    map_shape,
    reduce,
    resize_picture,
    shape_at,
)
from avatar_gaze.saliency.wide_competition import WideCompetition, block_size

Normaliser = Callable[[np.ndarray], None]

_ORIENTED = ("orientation", "motion")
_BLANK_SUM = 1e-4


@dataclass(frozen=True)
class SaliencyMaps:
    """Float32 maps at scale 4, each covering the whole picture."""

    saliency: np.ndarray
    channels: dict[str, np.ndarray]
    features: np.ndarray  # (42 or 72, height, width), normalised but not weighted, in the order of MAP_NAMES
    intensity: np.ndarray  # the picture itself, in grey levels


class SaliencyModel:
    """The model for pictures of one size. With `moving`, it adds flicker and motion since the last call."""

    def __init__(self, config: Config, height: int, width: int, moving: bool = True) -> None:
        self._config = config
        self.grid = map_shape(height, width, config.saliency.size)
        self._front_end = FrontEnd(config.saliency, self.grid, moving=True) if moving else None
        self._retina = Retina(config.saliency.first_scale, self.grid)
        features = len(FEATURES if moving else STATIC_FEATURES)
        self._channels = {name: planes for name, planes in PLANES.items() if planes.stop <= features}
        self._contrasts = [_CentreSurround(config, self.grid, pair, features) for pair in SCALE_PAIRS]
        self._weights = _relative_weights(dict(config.saliency.weights))[:features]
        self._channel_weights = np.array([self._weights[planes].mean() for planes in self._channels.values()])
        self._normalise = _normaliser(config, self.grid)
        self.threads = config.engine.threads
        self._pool: tuple[int, ThreadPoolExecutor] | None = None

    def __call__(
        self, picture: np.ndarray, gaze: tuple[float, float] | None = None, continues: bool = False
    ) -> SaliencyMaps:
        """The maps of an RGB uint8 picture, foveated around `gaze` (picture fractions) if that is given."""
        pyramid = self._extract(picture, gaze, continues)
        each = self._workers().map if self.threads > 1 else map
        features = np.stack(list(each(lambda pair: pair(pyramid), self._contrasts)), axis=1)
        channels = self._conspicuity(np.einsum("fp,fpyx->fyx", self._weights, features))
        saliency = np.zeros(self.grid, np.float32)
        for name, channel in channels.items():
            saliency += self._config[f"channels.{name}"] / 3 * channel
        return SaliencyMaps(
            saliency, channels, features.reshape(-1, *self.grid), pyramid[MAP_SCALE][0].copy()
        )

    def _workers(self) -> ThreadPoolExecutor:
        if self._pool is None or self._pool[0] != self.threads:
            self._pool = self.threads, ThreadPoolExecutor(self.threads, "saliency")
        return self._pool[1]

    def _extract(self, picture: np.ndarray, gaze: tuple[float, float] | None, continues: bool) -> Pyramid:
        # A still's front end is let go at once: its finest scales are half of the model's memory.
        front_end = self._front_end or FrontEnd(self._config.saliency, self.grid, moving=False)
        see(picture, gaze, self._config, self._retina, front_end.colours)
        front_end.extract(continues)
        return front_end.pyramid

    def _conspicuity(self, by_feature: np.ndarray) -> dict[str, np.ndarray]:
        """Equations 9 to 13, each normalised for equation 14."""
        for name in self._channels.keys() & _ORIENTED:
            # The angles are one modality, so their heights can be compared, and are kept.
            angles = by_feature[PLANES[name]]
            self._normalise_sums(angles, angles.max(axis=(1, 2)))
        channels = np.stack([by_feature[planes].sum(axis=0) for planes in self._channels.values()])
        self._normalise_sums(channels, self._channel_weights)
        return dict(zip(self._channels, channels, strict=True))

    def _normalise_sums(self, sums: np.ndarray, heights: np.ndarray) -> None:
        # Only the global N asks for a fixed range. After the DoG, a sum's height is what competition found.
        if self._config.saliency.combination != "global":
            self._normalise(sums)
            return
        scale_to_unit(sums, _BLANK_SUM)
        self._normalise(sums)
        sums *= heights[:, np.newaxis, np.newaxis]  # what the fixed range must not take away


def see(
    picture: np.ndarray, gaze: tuple[float, float] | None, config: Config, retina: Retina, colours: np.ndarray
) -> None:
    """Fill the planes `colours` with the picture as the retina passes it on."""
    split_planes(np.require(resize_picture(picture, colours.shape[1:]), requirements=["C", "W"]), colours)
    if gaze is not None and config.fovea.enabled:
        per_degree = widths_per_degree(config.engine.fov)
        retina.foveate(
            colours, gaze, config.fovea.diameter / 2 * per_degree, config.fovea.falloff * per_degree
        )


def foveated(picture: np.ndarray, gaze: tuple[float, float], config: Config) -> np.ndarray:
    """The RGB uint8 picture that the model works on, at its working size."""
    grid, scale = (
        map_shape(picture.shape[0], picture.shape[1], config.saliency.size),
        config.saliency.first_scale,
    )
    colours = np.empty((3, *shape_at(scale, grid)), np.float32)
    see(picture, gaze, config, Retina(scale, grid), colours)
    return (colours.transpose(1, 2, 0) + 0.5).astype(np.uint8, "C")


class _CentreSurround:
    """The normalised maps of every feature for one pair of scales, reduced to scale 4."""

    def __init__(self, config: Config, grid: Shape, pair: tuple[int, int], features: int) -> None:
        self._config = config.saliency
        self._centre, self._surround = pair
        self._features = features
        # With split colours, the negative halves of the two colour maps follow the features in the stack.
        planes = features + 2 * config.saliency.split_colours
        self._maps = empty_pyramid(planes, range(self._centre, MAP_SCALE + 1), grid)
        self._own_scale = MAP_SCALE if config.saliency.reduce_first else self._centre
        self._normalise = _normaliser(config, shape_at(self._own_scale, grid))

    def __call__(self, pyramid: Pyramid) -> np.ndarray:
        self._subtract(pyramid[self._centre], pyramid[self._surround])
        for scale, maps in self._maps.items():
            if scale > self._centre:
                reduce(self._maps[scale - 1], maps)
            if scale == self._own_scale:
                self._scale(maps)
                self._normalise(maps)
        if self._config.split_colours:
            maps[PLANES["colour"]] += maps[self._features :]
        return maps[: self._features]

    def _scale(self, maps: np.ndarray) -> None:
        """To 0..1. A colour map's halves share the range: alone, a mere halo would be stretched to 1."""
        floor = self._config.noise_floor
        halves = (maps[PLANES["colour"]], maps[self._features :]) if self._config.split_colours else ()
        peaks = [half.max(axis=(1, 2), keepdims=True, initial=floor) for half in halves]
        scale_to_unit(maps, floor)
        for half, peak in zip(halves, peaks, strict=True):
            half *= peak / np.maximum(*peaks)

    def _subtract(self, centre: np.ndarray, surround: np.ndarray) -> None:
        stack = self._maps[self._centre]
        maps, negatives = stack[: self._features], stack[self._features :]
        enlarge(surround, maps)
        if not self._config.split_colours:
            contrast(centre, maps, 0)
            return
        colour = PLANES["colour"]
        negatives[:] = maps[colour]
        contrast(centre[colour], negatives, -1)
        for planes, sign in ((slice(colour.start), 0), (colour, 1), (slice(colour.stop, None), 0)):
            contrast(centre[planes], maps[planes], sign)


def _normaliser(config: Config, shape: Shape) -> Normaliser:
    match config.saliency.combination:
        case "iterative" if block_size(shape, config.competition) >= 4:
            return WideCompetition(shape, config.competition)
        case "iterative":
            return Competition(shape, config.competition)
        case "global":
            return promote_lone_peaks
        case _:
            return lambda maps: None


def _relative_weights(trained: dict[str, float]) -> np.ndarray:
    """(features, scale pairs), with a mean of 1, which is also what a map that was not trained gets."""
    mean = sum(trained.values()) / len(trained) if any(trained.values()) else 1.0
    weights = [trained.get(name, mean) / mean for name in MAP_NAMES]
    return np.array(weights, np.float32).reshape(len(FEATURES), len(SCALE_PAIRS))
