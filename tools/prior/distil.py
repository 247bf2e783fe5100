"""Training the appearance network, from nothing, on the teacher's lessons."""

import logging

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from avatar_gaze.evaluation.scores import nss
from avatar_gaze.prior.layers import FACE_BIAS, GREY_RANGE, MID_GREY
from tools.prior.augment import glimpse
from tools.prior.muon import Muon
from tools.prior.stills import SETS
from tools.prior.student import Student
from tools.prior.teacher import Lesson

logger = logging.getLogger(__name__)

_BATCH, _RATE, _DECAY = 12, 6e-3, 0.06
_WARM_UP, _COOL_DOWN = 0.02, 0.7  # shares of the steps
_SMALL, _LARGE = (160, 128), (256, 192)  # crops: small ones are cheap, and large ones true to use
_LARGE_FROM = 0.88
_FACES, _WIDTHS, _CONCEPTS = 6.0, 0.3, 1.0  # the weights of the losses, beside 1 for where people look
_REPORTS = 20


def distil(lessons: list[Lesson], steps: int, seed: int) -> Student:
    torch.manual_seed(seed)
    random, student = np.random.default_rng(seed), Student().to(memory_format=torch.channels_last)
    hidden = [convolution.weight for convolution in student.convolutions[:-1]]
    others = [weight for weight in student.parameters() if all(weight is not other for other in hidden)]
    optimisers = Muon(hidden, _RATE, _DECAY), torch.optim.AdamW(others, _RATE, weight_decay=0)
    shares = np.array([SETS[lesson.still.kind] * (not lesson.still.is_held_out) for lesson in lessons])
    losses = []
    for step in range(1, steps + 1):
        size = _SMALL if step < _LARGE_FROM * steps else _LARGE
        chosen = random.choice(len(lessons), _BATCH, p=shares / shares.sum())
        batch = zip(*(glimpse(lessons[index], size, random) for index in chosen), strict=True)
        parts = _losses(
            student.train(), *(torch.from_numpy(np.stack(part)).permute(0, 3, 1, 2) for part in batch)
        )
        parts.sum().backward()
        losses.append(parts.detach().numpy())
        for optimiser in optimisers:
            progress = step / (steps + 1)
            optimiser.param_groups[0]["lr"] = _RATE * min(progress / _WARM_UP, 1, (1 - progress) / _COOL_DOWN)
            optimiser.step()
            optimiser.zero_grad()
        if step * _REPORTS % steps < _REPORTS:
            mean, losses = np.mean(losses, axis=0).round(3), []
            logger.info("Step %d: losses %s, held-out NSS %s", step, mean, _held_out(student.eval(), lessons))
    return student


def _losses(student: Student, pictures: Tensor, labels: Tensor, concepts: Tensor) -> Tensor:
    maps, guessed = student(pictures)
    shares, leaning, faces, widths = labels.flatten(2).unbind(1)
    looks, faceness, sizes = maps[:, :3].flatten(2).unbind(1)
    mass = shares.sum(1, keepdim=True)
    divergence = functional.kl_div((looks + leaning).log_softmax(1), shares / mass, reduction="none")
    return torch.stack(
        [
            (divergence * mass.sqrt()).sum() / mass.sqrt().sum(),
            _FACES * functional.binary_cross_entropy_with_logits(faceness + FACE_BIAS, faces),
            _WIDTHS * (faces**2 * (sizes - widths).abs()).sum() / ((faces**2).sum() + 1),
            _CONCEPTS * functional.mse_loss(guessed, concepts),
        ]
    )


@torch.no_grad()
def _held_out(student: Student, lessons: list[Lesson]) -> dict[str, float]:
    scores: dict[str, list[float]] = {}
    for still in (lesson.still for lesson in lessons if lesson.still.is_held_out):
        pixels = (cv2.resize(still.pixels, (288, 224), interpolation=cv2.INTER_AREA) - MID_GREY) / GREY_RANGE
        looks = student(torch.from_numpy(pixels).float()[None].permute(0, 3, 1, 2))[0][0, 0]
        scores.setdefault(still.kind, []).append(nss(looks.exp().numpy(), still.fixations))
    return {kind: round(float(np.mean(values)), 2) for kind, values in scores.items()}
