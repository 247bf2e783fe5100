"""HDR video as an ordinary screen shows it. Untreated, it is pale and flat, and its colours barely compete.

The curves are those of ITU-R BT.2100, with the diffuse white of BT.2408.
"""

import cv2
import numpy as np

_WHITE_NITS = 203
_KNEE = 0.75  # light above this is squeezed into what is left below white
_GAMMA = 2.2
_BT2020_TO_BT709 = np.array(
    [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]], np.float32
)


def _pq_light(signal: np.ndarray) -> np.ndarray:
    root = signal ** (1 / 78.84375)
    ratio = np.maximum(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root)
    return 10_000 / _WHITE_NITS * ratio ** (1 / 0.1593017578125)


def _hlg_light(signal: np.ndarray) -> np.ndarray:
    scene = np.where(
        signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
    )
    return 1000 / _WHITE_NITS * scene**1.2


def _shoulder(light: np.ndarray) -> np.ndarray:
    excess = np.maximum(light - _KNEE, 0)
    return np.minimum(light, _KNEE) + (1 - _KNEE) * excess / (excess + 1 - _KNEE)


TRANSFERS = {
    code: _shoulder(light(np.linspace(0, 1, 256))).astype(np.float32)
    for code, light in {16: _pq_light, 18: _hlg_light}.items()
}
"""Linear light for each 8-bit level, by the transfer's number in ITU-T H.273."""

# Indexed by the square root of light, which spreads 256 entries evenly over what the eye tells apart.
_ENCODED = np.rint(255 * np.linspace(0, 1, 256) ** (2 / _GAMMA)).astype(np.uint8)


def tone_mapped(pixels: np.ndarray, transfer: int) -> np.ndarray:
    light = cv2.transform(cv2.LUT(pixels, TRANSFERS[transfer]), _BT2020_TO_BT709)
    root = cv2.sqrt(np.maximum(light, 0, out=light))
    return cv2.LUT(cv2.convertScaleAbs(root, alpha=255), _ENCODED)
