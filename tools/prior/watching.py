"""Training the forecast network, on what the engine sees in clips and where people looked next."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from avatar_gaze import Config, open_source
from avatar_gaze.cues.evidence import NAMES
from avatar_gaze.engine.perception import Perception
from avatar_gaze.evaluation.gaze import Clip
from avatar_gaze.prior.network import Weights

_AHEAD = 0.15  # seconds: about as long as the avatar's eyes take to answer
_EVERY = 3  # frames
_HIDDEN, _STEPS, _BATCH, _RATE, _DECAY = 16, 400, 16, 1e-2, 0.1


class Moment(NamedTuple):
    evidence: Tensor  # (cells, NAMES)
    remoteness: Tensor  # (cells, 2): the squared distance from the middle, across and down
    looks: Tensor  # the cell of each observer, a moment later


def moments(clip: Clip) -> list[Moment]:
    found, config, middle = [], Config(), (0.5, 0.5)
    with open_source(clip.video) as source:
        perception, ahead = Perception(*source.size[::-1]), round(_AHEAD * source.fps)
        for index, frame in enumerate(source.frames()):
            perception(frame.pixels, frame.time, middle, middle, config)
            if index % _EVERY == 0 and index + ahead in clip.gaze:
                found.append(
                    _moment(perception.priority.evidence.maps, clip.gaze[index + ahead] / source.size)
                )
    return found


def _moment(evidence: np.ndarray, people: np.ndarray) -> Moment:
    rows, columns = evidence.shape[:2]
    places = (np.mgrid[:rows, :columns].reshape(2, -1).T[:, ::-1] + 0.5) / (columns, rows)
    x, y = (people.clip(0, 0.999) * (columns, rows)).astype(int).T
    return Moment(
        torch.tensor(evidence).flatten(0, 1),
        torch.tensor((places - 0.5) ** 2).float(),
        torch.tensor(y * columns + x),
    )


def fit(clips: Sequence[Sequence[Moment]], seed: int) -> Weights:
    """People's leaning to the middle is fitted beside the network, and left out of it."""
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    hidden, output = nn.Linear(len(NAMES), _HIDDEN), nn.Parameter(torch.zeros(_HIDDEN))
    leaning = nn.Parameter(torch.ones(2, 2))
    groups = [{"params": [*hidden.parameters(), output]}, {"params": [leaning], "weight_decay": 0}]
    optimiser = torch.optim.AdamW(groups, weight_decay=_DECAY)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, [_RATE, 3 * _RATE], _STEPS, pct_start=0.15)
    for _ in range(_STEPS):
        loss = torch.zeros(())
        for clip in (clips[index] for index in random.integers(len(clips), size=_BATCH)):
            evidence, remoteness, looks = clip[random.integers(len(clip))]
            pull = leaning[0] + leaning[1] * evidence[0, NAMES.index("crowding")]
            logits = evidence[:, 0] + hidden(evidence).relu() @ output - 8 * remoteness @ pull
            loss = loss - logits.log_softmax(0)[looks].mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    tensors = {"hidden.weight": hidden.weight.T, "hidden.bias": hidden.bias, "output.weight": output}
    return {name: tensor.detach().contiguous().numpy() for name, tensor in tensors.items()}
