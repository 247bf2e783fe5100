"""What VTube Studio's tracker would measure on a face that moved as ours does.

The scales undo its automatic set-up of a model, which its API does not state: they are from users' reports
of their `.vtube.json` files.
"""

from collections.abc import Sequence

from avatar_gaze.avatar.rig.humanoid import mouth_opening, vowel_weights
from avatar_gaze.outputs.base import FULL_LOOK
from avatar_gaze.pose import Pose

_EYE_GAIN, _MOUTH_GAIN = 1.9, 2.1  # what an input of 1 becomes, where the model's own 1 is fully open
_VOICES = {"aa": "VoiceA", "ih": "VoiceI", "ou": "VoiceU", "ee": "VoiceE", "oh": "VoiceO"}
_SPREADS = {"aa": 0.0, "ih": 1.0, "ou": -1.0, "ee": 0.5, "oh": -0.6}  # by eye: -1 is pursed, and 1 wide

LIP_SYNC = frozenset({*_VOICES.values(), "VoiceSilence", "VoiceVolume", "VoiceVolumePlusMouthOpen"})
"""Its microphone's parameters, which not every version has."""


def face_values(pose: Pose, parts: Sequence[str]) -> dict[str, float]:
    """It has no input for the chest: a model's body follows its face."""
    # The set-up maps the eyes' X in reverse, and rests the brows at 0.5.
    eye_x, eye_y = (min(max(-1.0, angle / FULL_LOOK), 1.0) for angle in (-pose.eye_yaw, pose.eye_pitch))
    by_part = {
        "head": {"FaceAngleX": pose.head_yaw, "FaceAngleY": pose.head_pitch, "FaceAngleZ": pose.head_roll},
        "eyes": {"EyeLeftX": eye_x, "EyeRightX": eye_x, "EyeLeftY": eye_y, "EyeRightY": eye_y},
        "blink": dict.fromkeys(("EyeOpenLeft", "EyeOpenRight"), (1 - pose.blink) / _EYE_GAIN),
        "brows": dict.fromkeys(("Brows", "BrowLeftY", "BrowRightY"), 0.5 + pose.brow / 2),
        "mouth": _mouth_values(pose) if "mouth" in parts else {},
    }
    return {name: float(value) for part in parts for name, value in by_part.get(part, {}).items()}


def _mouth_values(pose: Pose) -> dict[str, float]:
    """A model may follow the camera's parameters, the microphone's, or both."""
    vowels, opening = vowel_weights(pose), mouth_opening(pose)
    volume = min(sum(vowels.values()), 1.0)
    return {
        **dict.fromkeys(("MouthOpen", "VoiceVolumePlusMouthOpen"), opening / _MOUTH_GAIN),
        "MouthSmile": 0.5 + sum(_SPREADS[vowel] * weight for vowel, weight in vowels.items()) / 2,
        **{_VOICES[vowel]: weight for vowel, weight in vowels.items()},
        "VoiceVolume": volume,
        "VoiceSilence": 1 - volume,
    }
