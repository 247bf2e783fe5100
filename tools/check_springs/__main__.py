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

from avatar_gaze.avatar import Avatar, Posture, load_avatar
from avatar_gaze.avatar.springs.swing import RATE, Swing
from avatar_gaze.pose import Pose
from tests.avatar.hair import haired
from tools.check_interop import programs

LEAD_IN, SECONDS = 4, 4  # ours start settled, and three-vrm's need the time
ALLOWED = 0.1  # of the widest swing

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


def in_three_vrm(path: Path, postures: list[Posture], watched: list[int], folder: Path) -> np.ndarray:
    turns = [{node: turn.tolist() for node, turn in posture.rotations.items()} for posture in postures]
    exchange = folder / "exchange.json"
    exchange.write_text(
        json.dumps({"path": str(path.resolve()), "rate": RATE, "postures": turns, "watched": watched})
    )
    probe = Path(__file__).with_name("probe.mjs").read_bytes()
    subprocess.run(["node", "--input-type=module", "-", exchange], input=probe, cwd=programs.HERE, check=True)
    return np.array(json.loads(exchange.read_text()))


def agrees(name: str, path: Path, folder: Path) -> bool:
    avatar: Avatar = load_avatar(path)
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
    theirs = in_three_vrm(path, postures, watched, folder) @ avatar.rig.upright[:3, :3].T
    widest, apart = (np.linalg.norm(theirs - other, axis=2)[times >= 0].max() for other in (stiff, ours))
    print(f"{name:28} {1000 * widest:8.1f} {1000 * apart:8.2f} {1000 * cost:10.2f}")
    return bool(apart <= ALLOWED * widest)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.check_springs", description=__doc__)
    parser.add_argument(
        "avatars", type=Path, nargs="*", metavar="AVATAR.vrm", help="besides the tests' dolls"
    )
    paths = {path.name: path for path in parser.parse_args().avatars}
    programs.prepare_node()
    print(f"{'':28} swing mm apart mm ms a frame")
    with tempfile.TemporaryDirectory() as folder:
        for version in (0, 1):
            for name, settings in DOLLS.items():
                paths[f"VRM {version}, {name}"] = haired(version, **settings)[0].save(
                    Path(folder, f"{version} {name}.vrm")
                )
        if failed := [name for name, path in paths.items() if not agrees(name, path, Path(folder))]:
            sys.exit(f"Further apart than {ALLOWED:.0%} of the swing: {'; '.join(failed)}.")


if __name__ == "__main__":
    main()
