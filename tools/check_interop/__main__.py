"""Export the demo, and check the files in Blender, the Khronos validator and pixiv's three-vrm.

    python -m tools.check_interop [AVATAR ...]

Each AVATAR is also exported as a GLB and validated; a VRM also plays the VRMA.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from avatar_gaze import Take, load_take
from avatar_gaze.common.geometry import rotation_matrix
from avatar_gaze.common.resources import BUILT_IN_HEAD
from tools.check_interop.mannequin import write_mannequin
from tools.check_interop.programs import BLENDER, HERE, ProgramError, ask_blender, ask_node, prepare, run

EXPORT = (sys.executable, "-m", "avatar_gaze", "export")
EXAMPLE = HERE.parents[1] / "examples" / "blender_apply_take.py"
LIMITS = {"head": 1.0, "eyes": 1.0, "look": 1.0, "blink": 0.01, "brow": 0.01, "length": 0.001}
UNITS = {"head": " deg", "eyes": " deg", "look": " deg", "length": " s"}

Result = tuple[bool, str]


def degrees_between(a: Any, b: Any) -> float:
    return float(np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b)), np.dot(a, b))))


def errors_in(measured: dict[str, Any], take: Take) -> Iterator[tuple[str, float]]:
    yield "length", abs(measured["seconds"] - take.poses[-1].time)
    for pose, sample in zip(take, measured["samples"], strict=True):
        head = rotation_matrix(pose.head_yaw, pose.head_pitch, pose.head_roll)
        gaze = head @ rotation_matrix(pose.eye_yaw, pose.eye_pitch)
        yield "head", degrees_between(sample["face"], head[:, 2])
        yield "head", degrees_between(sample["crown"], head[:, 1])
        yield from (("eyes", degrees_between(eye, gaze[:, 2])) for eye in sample["eyes"])
        yield from (
            (name, abs(sample[name] - getattr(pose, name))) for name in ("blink", "brow") if name in sample
        )
        if "look" in sample:
            yield "look", float(np.abs(np.subtract(sample["look"], (pose.eye_yaw, pose.eye_pitch))).max())


def compare(title: str, measured: dict[str, Any], take: Take, *aspects: str) -> Result:
    """The worst error of each aspect. One that the program did not report fails."""
    errors = list(errors_in(measured, take))
    worst = {
        aspect: max((error for name, error in errors if name == aspect), default=np.inf)
        for aspect in ("head", *aspects, "length")
    }
    figures = ", ".join(f"{aspect} {error:.3f}{UNITS.get(aspect, '')}" for aspect, error in worst.items())
    return all(error <= LIMITS[aspect] for aspect, error in worst.items()), f"{title}: {figures}"


def check_import(path: Path, take: Take, *aspects: str) -> Result:
    measured = ask_blender("measure", path=path, times=take.curve("time"))
    return compare(f"Blender, {path.name}", measured, take, "eyes", *aspects)


def check_example(folder: Path, take: Take) -> Result:
    rig, keyed, facing = folder / "rig.blend", folder / "keyed.blend", 40
    ask_blender("save_awkward_rig", path=BUILT_IN_HEAD, blend=rig, facing=facing)
    run(*BLENDER, rig, "--python", EXAMPLE, "--", folder / "take.json", "--facing", facing, "--save", keyed)
    measured = ask_blender("measure", path=keyed, times=take.curve("time"), facing=facing)
    return compare("Blender, example script", measured, take, "eyes", "blink", "brow")


def check_valid(path: Path, made_from: Path | None = None) -> Result:
    """An avatar's own errors are not ours to mend, but we may add none."""
    errors = set(ask_node("validate", path=path))
    inherited = errors & set(ask_node("validate", path=made_from)) if made_from else set()
    added = sorted(errors - inherited)
    note = f", besides {len(inherited)} of the avatar's own" if inherited else ""
    return not added, f"Validator, {path.name}: {len(added)} errors{note} {' '.join(added[:3])}".strip()


def check_playing(avatar: Path, animation: Path, take: Take, *aspects: str) -> Result:
    measured = ask_node("play", avatar=avatar, animation=animation, times=take.curve("time"))
    return compare(f"three-vrm, {avatar.name}", measured, take, "look", *aspects)


def check_lively(take: Take) -> Result:
    """A take that held still would pass every other check."""
    reach = min(np.ptp(take.curve(name)) for name in ("head_yaw", "head_pitch", "eye_yaw", "eye_pitch"))
    return reach > 3 and max(take.curve("blink")) > 0.9, "The take turns head and eyes, and blinks"


def checks(folder: Path, avatars: list[Path]) -> Iterator[Callable[[], Result]]:
    json, bvh, glb, vrma = (folder / f"take{suffix}" for suffix in (".json", ".bvh", ".glb", ".vrma"))
    run(*EXPORT, "demo", "--duration", 15, "-o", json, "-o", bvh, "-o", glb, "-o", vrma)
    take = load_take(json)
    write_mannequin(folder / "mannequin.vrm", skeleton_from=vrma)
    yield partial(check_lively, take)
    yield partial(check_import, bvh, take)
    yield partial(check_import, glb, take, "blink", "brow")
    yield partial(check_example, folder, take)
    yield partial(check_valid, glb)
    yield partial(check_valid, vrma)
    yield partial(check_playing, folder / "mannequin.vrm", vrma, take, "eyes", "blink", "brow")
    for avatar in avatars:
        glb, vrma = folder / f"{avatar.stem}.glb", folder / f"{avatar.stem}.vrma"
        run(*EXPORT, json, "--avatar", avatar, "-o", glb, "-o", vrma)
        yield partial(check_valid, glb, made_from=avatar)
        if avatar.suffix.lower() == ".vrm":
            # Its own range maps scale its eye bones' turn, so the look-at angles are what must match.
            yield partial(check_playing, avatar, vrma, take)


def main() -> int:
    prepare()
    outcomes = []
    with tempfile.TemporaryDirectory() as folder:
        for check in checks(Path(folder), [Path(name) for name in sys.argv[1:]]):
            try:
                passed, line = check()
            except ProgramError as error:
                passed, line = False, str(error)
            print("ok  " if passed else "FAIL", line, flush=True)
            outcomes.append(bool(passed))
    print(f"{outcomes.count(True)} passed, {outcomes.count(False)} failed")
    return int(not all(outcomes))


if __name__ == "__main__":
    sys.exit(main())
