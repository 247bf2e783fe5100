"""The appearance network in PyTorch, for training."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.nn.utils import fuse_conv_bn_eval

from avatar_gaze.prior.layers import APPEARANCE
from tools.prior.teacher import CONCEPTS


class Student(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        channels = {"input": 3} | {name: layer.channels for name, layer in APPEARANCE.items()}
        self.convolutions = nn.ModuleList(
            nn.Conv2d(channels[reads], count, size, stride, (size - 1) // 2, bias=name == "output")
            for name, (count, size, reads, _, stride) in APPEARANCE.items()
        )
        self.norms = nn.ModuleList(
            nn.BatchNorm2d(channels[name], momentum=0.05) for name in [*APPEARANCE][:-1]
        )
        self.concepts = nn.Conv2d(channels["meaning"], CONCEPTS, 1)

    def forward(self, pictures: Tensor) -> tuple[Tensor, Tensor]:
        """The maps, and the guess at the teacher's concepts, which only guides the training."""
        outputs = {"input": pictures}
        for (name, layer), convolution, norm in zip(
            APPEARANCE.items(), self.convolutions, self.norms, strict=False
        ):
            total = norm(convolution(outputs[layer.reads]))
            if layer.adds:
                other = outputs[layer.adds]
                total += (
                    other if other.shape == total.shape else functional.interpolate(other, scale_factor=2)
                )
            outputs[name] = total.relu_()
        return self.convolutions[-1](outputs[APPEARANCE["output"].reads]), self.concepts(outputs["meaning"])

    @torch.no_grad()
    def arrays(self) -> dict[str, np.ndarray]:
        """The weights as the engine reads them: (down, across, in, out), with the norms folded in."""
        self.eval()
        fused = [*map(fuse_conv_bn_eval, self.convolutions, self.norms), self.convolutions[-1]]
        arrays = {}
        for name, convolution in zip(APPEARANCE, fused, strict=True):
            arrays[f"{name}.weight"] = convolution.weight.permute(2, 3, 1, 0).half().contiguous().numpy()
            arrays[f"{name}.bias"] = convolution.bias.numpy().copy()
        return arrays
