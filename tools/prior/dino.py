"""DINOv2-small (Oquab et al. 2023, Apache 2.0): the frozen eyes of the teacher. None of it is shipped."""

import cv2
import numpy as np
import torch
from huggingface_hub import hf_hub_download
from safetensors.torch import load_file
from torch import Tensor
from torch.nn import functional

MODEL = "facebook/dinov2-small"
WIDTH = 384

_PATCH, _HEADS, _BLOCKS = 14, 6, 12
_READ_AFTER = (7, 11)  # the middle block still knows edges and colours; the last knows what things are
_LONGER_SIDE = 22  # patches
_MEAN, _DEVIATION = np.float32([(124, 116, 104), (58, 57, 57)])


class Dino:
    def __init__(self) -> None:
        self._weights = load_file(hf_hub_download(MODEL, "model.safetensors"))

    @torch.no_grad()
    def __call__(self, picture: np.ndarray) -> Tensor:
        """The features of an RGB picture: (2 * WIDTH, rows, columns), in half precision."""
        patch = max(max(picture.shape) / _LONGER_SIDE, _PATCH)
        rows, columns = (round(side / patch) for side in picture.shape[:2])
        small = cv2.resize(picture, (columns * _PATCH, rows * _PATCH), interpolation=cv2.INTER_AREA)
        tokens, read = self._embedded(torch.from_numpy((small - _MEAN) / _DEVIATION), rows, columns), []
        for block in range(_BLOCKS):
            tokens = self._block(tokens, f"encoder.layer.{block}")
            if block in _READ_AFTER:
                read.append(self._normalised(tokens[1:], "layernorm"))
        return torch.cat(read, dim=1).T.reshape(-1, rows, columns).half()

    def _of(self, layer: str) -> tuple[Tensor, Tensor]:
        return self._weights[f"{layer}.weight"], self._weights[f"{layer}.bias"]

    def _normalised(self, tokens: Tensor, layer: str) -> Tensor:
        return functional.layer_norm(tokens, [WIDTH], *self._of(layer), eps=1e-6)

    def _linear(self, tokens: Tensor, layer: str) -> Tensor:
        return functional.linear(tokens, *self._of(layer))

    def _embedded(self, pixels: Tensor, rows: int, columns: int) -> Tensor:
        projection = self._of("embeddings.patch_embeddings.projection")
        patches = functional.conv2d(pixels.permute(2, 0, 1), *projection, stride=_PATCH)
        places = self._weights["embeddings.position_embeddings"][0]
        side = round((len(places) - 1) ** 0.5)
        grid = functional.interpolate(
            places[1:].T.reshape(1, -1, side, side), (rows, columns), mode="bicubic"
        )
        summary = self._weights["embeddings.cls_token"][0] + places[:1]
        return torch.cat([summary, (patches + grid[0]).flatten(1).T])

    def _block(self, tokens: Tensor, name: str) -> Tensor:
        seen = self._normalised(tokens, f"{name}.norm1")
        query, key, value = (
            self._linear(seen, f"{name}.attention.attention.{part}")
            .view(1, len(seen), _HEADS, -1)
            .transpose(1, 2)
            for part in ("query", "key", "value")
        )
        mixed = functional.scaled_dot_product_attention(query, key, value)[0].transpose(0, 1).flatten(1)
        gains = [self._weights[f"{name}.layer_scale{number}.lambda1"] for number in (1, 2)]
        tokens = tokens + gains[0] * self._linear(mixed, f"{name}.attention.output.dense")
        hidden = functional.gelu(self._linear(self._normalised(tokens, f"{name}.norm2"), f"{name}.mlp.fc1"))
        return tokens + gains[1] * self._linear(hidden, f"{name}.mlp.fc2")
