"""Training the forecast network, on what the engine sees in clips and where people looked next."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from avatar_gaze import Config, Frame, open_source
from avatar_gaze.cues.evidence import NAMES
from avatar_gaze.engine.perception import Perception
from avatar_gaze.evaluation.gaze import Clip
from avatar_gaze.prior.network import Weights
from tools.gaze_study.trials import cropped

_AHEAD = 0.15  # seconds: about as long as the avatar's eyes take to answer
_EVERY = 3  # frames
_HIDDEN, _STEPS, _BATCH, _RATE, _DECAY = 16, 400, 64, 1e-2, 0.1
_VIEWS = 3  # the whole picture, and its two crops


class Moment(NamedTuple):
    evidence: Tensor  # (cells, NAMES)
    remoteness: Tensor  # (cells, 2): the squared distance from the middle, across and down
    looks: Tensor  # each cell's share of the observers, a moment later
    view: int


def moments(clip: Clip) -> list[Moment]:
    """Of the clip and of its crops, in which the action is off the middle."""
    with open_source(clip.video) as source:
        frames, ahead = list(source.frames()), round(_AHEAD * source.fps)
    views = (clip, frames), cropped(clip, frames, False), cropped(clip, frames, True)
    # The shipped network may not fit today's evidence, which does not depend on it.
    with patch("avatar_gaze.cues.expectation.forecast", lambda maps, _: np.ones_like(maps[..., 0])):
        return [moment for view, footage in enumerate(views) for moment in _watch(*footage, ahead, view)]


def _watch(clip: Clip, frames: Sequence[Frame], ahead: int, view: int) -> Iterator[Moment]:
    size, config, middle = frames[0].size, Config(), (0.5, 0.5)
    perception = Perception(*size[::-1])
    for index, frame in enumerate(frames):
        perception(frame.pixels, frame.time, middle, middle, config)
        if index % _EVERY == 0 and index + ahead in clip.gaze:
            yield _moment(perception.priority.evidence.maps, clip.gaze[index + ahead] / size, view)


def _moment(evidence: np.ndarray, people: np.ndarray, view: int) -> Moment:
    rows, columns = evidence.shape[:2]
    places = (np.mgrid[:rows, :columns].reshape(2, -1).T[:, ::-1] + 0.5) / (columns, rows)
    x, y = (people.clip(0, 0.999) * (columns, rows)).astype(int).T
    return Moment(
        torch.tensor(evidence).flatten(0, 1),
        torch.tensor((places - 0.5) ** 2).float(),
        torch.tensor(np.bincount(y * columns + x, minlength=rows * columns) / len(people)).float(),
        view,
    )


def fit(clips: Sequence[Sequence[Moment]], seed: int) -> Weights:
    """People's leaning to the middle is fitted beside the network, for each view, and left out of it."""
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    hidden, output = nn.Linear(len(NAMES), _HIDDEN), nn.Parameter(torch.zeros(_HIDDEN))
    leaning = nn.Parameter(torch.ones(_VIEWS, 2, 2))
    groups = [{"params": [*hidden.parameters(), output]}, {"params": [leaning], "weight_decay": 0}]
    optimiser = torch.optim.AdamW(groups, weight_decay=_DECAY)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, [_RATE, 3 * _RATE], _STEPS, pct_start=0.15)
    for _ in range(_STEPS):
        chosen = (clips[index] for index in random.integers(len(clips), size=_BATCH))
        *maps, views = zip(*(clip[random.integers(len(clip))] for clip in chosen), strict=True)
        evidence, remoteness, looks = (pad_sequence(list(each), batch_first=True) for each in maps)
        always, in_crowds = leaning[list(views)].unbind(1)
        pull = (always + in_crowds * evidence[:, :1, NAMES.index("crowding")]).clamp(min=0.01)
        logits = evidence[..., 0] + hidden(evidence).relu() @ output - 8 * (remoteness * pull[:, None]).sum(2)
        is_padding = ~evidence.any(2)
        loss = -(logits.masked_fill(is_padding, -1e4).log_softmax(1) * looks).sum()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    tensors = {"hidden.weight": hidden.weight.T, "hidden.bias": hidden.bias, "output.weight": output}
    return {name: tensor.detach().contiguous().numpy() for name, tensor in tensors.items()}
