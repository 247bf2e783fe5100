"""The teacher: a small readout on DINOv2's features, which labels every picture for the student."""

import logging
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from avatar_gaze.prior.layers import FACE_BIAS
from tools.prior.dino import WIDTH
from tools.prior.stills import SETS, Still
from tools.prior.targets import density, face_maps

logger = logging.getLogger(__name__)

CONCEPTS = 32  # principal components of DINOv2's features, which the student also learns to predict

_PASSES, _BATCH = 6, 8
_MISSED_FACES = 4.0  # a face counts this many times more than its absence, which may be the cascades' fault
_PEOPLE_S_SHARE = 0.5  # of a photograph's label; the rest is the teacher's, which has less noise

Features = Callable[[Still], Tensor]


class Lesson(NamedTuple):
    """A picture's labels. Each map covers all of it."""

    still: Still
    maps: np.ndarray  # (rows, columns, 4): where people look, their leaning to the centre, faces, face widths
    concepts: np.ndarray  # (rows, columns, CONCEPTS)


class _Readout(nn.Module):
    """Where people look, faces and their widths, at twice the features' resolution."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            *(nn.Dropout2d(0.15), nn.Conv2d(2 * WIDTH, 48, 1), nn.GroupNorm(1, 48), nn.GELU()),
            *(nn.Conv2d(48, 48, 3, padding=1, padding_mode="replicate"), nn.GELU()),
            *(nn.Conv2d(48, 3 * 4, 3, padding=1, padding_mode="replicate"), nn.PixelShuffle(2)),
        )
        self.leanings = nn.Parameter(torch.ones(len(SETS), 2))

    def forward(self, features: Tensor) -> Tensor:
        return self.layers(features.float()[None])[0]

    def leaning(self, still: Still, shape: tuple[int, ...]) -> Tensor:
        """The logarithm of this set's centre bias. It is kept apart, so that the maps are free of it."""
        tall, wide = self.leanings[list(SETS).index(still.kind)] * (still.fixations is not None)
        y, x = (torch.linspace(-1, 1, cells) ** 2 for cells in shape)
        return -2 * (tall * y[:, None] + wide * x)


def lessons(stills: list[Still], features: Features, seed: int) -> list[Lesson]:
    torch.manual_seed(seed)
    readout = _trained([still for still in stills if not still.is_held_out], features).eval()
    concepts_of = _principal_components([features(still) for still in stills[::8]])
    with torch.no_grad():
        return [
            Lesson(still, _labels(still, readout, features(still)), concepts_of(features(still)))
            for still in stills
        ]


def _trained(stills: list[Still], features: Features) -> _Readout:
    readout = _Readout()
    groups = [{"params": readout.layers.parameters()}, {"params": [readout.leanings], "weight_decay": 0}]
    optimiser = torch.optim.AdamW(groups, weight_decay=0.1)
    steps = _PASSES * len(stills) // _BATCH
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, [2e-3, 1e-2], steps, pct_start=0.1)
    shares = torch.tensor([SETS[still.kind] for still in stills])
    for _ in range(steps):
        for index in torch.multinomial(shares, _BATCH).tolist():
            if stills[index].fixations is not None or stills[index].faces is not None:
                _loss(stills[index], readout, features(stills[index])).backward()
        optimiser.step()
        optimiser.zero_grad()
        schedule.step()
    logger.info("The sets' leanings to the centre: %s", readout.leanings.detach().numpy().round(2).tolist())
    return readout


def _loss(still: Still, readout: _Readout, features: Tensor) -> Tensor:
    looks, faces, widths = readout(features)
    loss = torch.zeros(())
    if still.fixations is not None:
        logits = looks + readout.leaning(still, looks.shape)
        loss = functional.cross_entropy(
            logits.flatten(), torch.from_numpy(density(still, looks.shape)).flatten()
        )
    if still.faces is not None:
        heat, size = torch.from_numpy(face_maps(still, looks.shape))
        misses = functional.binary_cross_entropy_with_logits(
            faces + FACE_BIAS, heat, pos_weight=torch.tensor(_MISSED_FACES)
        )
        loss = loss + 8 * misses + (heat * (widths - size).abs()).sum() / (heat.sum() + 10)
    return loss


def _labels(still: Still, readout: _Readout, features: Tensor) -> np.ndarray:
    looks, faces, widths = readout(features)
    leaning = readout.leaning(still, looks.shape)
    shares = (looks + leaning).flatten().softmax(0).view_as(looks).numpy()
    if still.fixations is not None:
        shares = shares + _PEOPLE_S_SHARE * (density(still, looks.shape) - shares)
    is_known = still.kind == "drawn" and still.faces is not None
    heat, size = face_maps(still, looks.shape) if is_known else ((faces + FACE_BIAS).sigmoid(), widths)
    return np.dstack([shares, leaning, heat, size]).astype(np.float32)


def _principal_components(samples: list[Tensor]) -> Callable[[Tensor], np.ndarray]:
    def tokens(features: Tensor) -> Tensor:
        return features[WIDTH:].flatten(1).T.float()

    every = torch.cat([tokens(features) for features in samples])
    mean, (variances, axes) = every.mean(0), torch.linalg.eigh(torch.cov(every.T))
    axes = axes[:, -CONCEPTS:] / variances[-CONCEPTS:].mean().sqrt()
    return lambda features: ((tokens(features) - mean) @ axes).view(*features.shape[1:], -1).numpy()
