"""Shake the heads of VRMs, here and in three-vrm, and compare where their spring bones go. Needs Node."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from avatar_gaze.avatar import Posture, load_avatar
from avatar_gaze.avatar.springs.swing import RATE, Swing
from avatar_gaze.pose import Pose
from tests.avatar.hair import haired
from tools.check_interop import programs

LEAD_IN, SECONDS = 4, 4  # ours start settled, and three-vrm's need the time
ALLOWED = 1e-4  # metres
COLUMNS = ("stiff", "lengths held", "as it comes", "CPU, ms/frame")

BALL = ((0.1, 1.5, -0.03), 0.06)
DOLLS: dict[str, dict[str, Any]] = {
    "plain": {},
    "gravity": {"hang": (1, 0, 0), "gravityPower": 0.5, "stiffness": 0.6},
    "collider": {"ball": BALL},
    "centre": {"centre": "neck"},
    "300 joints": {"locks": 50, "links": 6, "ball": BALL},
}


def shaken(seconds: float) -> Pose:
    phase = 2 * np.pi * np.clip(seconds, 0, SECONDS / 2)
    return Pose(
        head_yaw=35 * np.sin(phase), head_pitch=8 * (1 - np.cos(1.5 * phase)), chest_yaw=8 * np.sin(phase)
    )


def in_three_vrm(path: Path, postures: list[Posture], folder: Path, **request: object) -> np.ndarray:
    turns = [{node: turn.tolist() for node, turn in posture.rotations.items()} for posture in postures]
    exchange = folder / "exchange.json"
    exchange.write_text(json.dumps({"path": str(path.resolve()), "rate": RATE, "postures": turns, **request}))
    probe = Path(__file__).with_name("probe.mjs").read_bytes()
    subprocess.run(["node", "--input-type=module", "-", exchange], input=probe, cwd=programs.HERE, check=True)
    return np.array(json.loads(exchange.read_text()))


def agrees(name: str, path: Path, folder: Path) -> bool:
    avatar = load_avatar(path)
    if not avatar.springs.joints:
        print(f"{name:28} has no spring bones")
        return True
    watched = np.flatnonzero(avatar.nodes.below(*(joint.node for joint in avatar.springs.joints))).tolist()
    times = np.arange(-LEAD_IN * RATE, SECONDS * RATE) / RATE
    postures, swing = [avatar.posture(shaken(seconds)) for seconds in times], Swing(avatar)
    swing.world(postures[0], times[0])  # compiles
    start = time.process_time()
    ours = np.array([swing.world(*shot)[watched, :3, 3] for shot in zip(postures, times, strict=True)])
    middle = time.process_time()
    stiff = np.array([avatar.world(posture)[watched, :3, 3] for posture in postures])
    cost = (2 * middle - start - time.process_time()) / len(times)
    held, stock = (
        in_three_vrm(path, postures, folder, watched=watched, holdsLengths=holds)
        @ avatar.rig.upright[:3, :3].T
        for holds in (True, False)
    )
    gaps = [np.linalg.norm(ours - other, axis=2)[times >= 0].max() for other in (stiff, held, stock)]
    print(f"{name:28}" + "".join(f"{1000 * value:14.2f}" for value in (*gaps, cost)))
    return bool(gaps[1] <= ALLOWED)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.check_springs", description=__doc__)
    parser.add_argument(
        "avatars", type=Path, nargs="*", metavar="AVATAR.vrm", help="besides the tests' dolls"
    )
    paths = {path.name: path for path in parser.parse_args().avatars}
    programs.prepare_node()
    print("Our greatest distance in mm from stiff bones, and from three-vrm's:")
    print(" " * 28 + "".join(f"{column:>14}" for column in COLUMNS))
    with tempfile.TemporaryDirectory() as folder:
        for version in (0, 1):
            for name, settings in DOLLS.items():
                paths[f"VRM {version}, {name}"] = haired(version, **settings)[0].save(
                    Path(folder, f"{version} {name}.vrm")
                )
        if failed := [name for name, path in paths.items() if not agrees(name, path, Path(folder))]:
            sys.exit(f"Further apart than {1000 * ALLOWED} mm: {'; '.join(failed)}.")


if __name__ == "__main__":
    main()
