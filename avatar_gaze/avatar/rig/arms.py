"""Arms that come down from a T-pose, and shoulders that lift with the breath."""

import numpy as np

from avatar_gaze.avatar.reading.nodes import Nodes
from avatar_gaze.avatar.rig.amounts import BREATH_SHRUG
from avatar_gaze.avatar.rig.humanoid import ARMS, SHOULDERS
from avatar_gaze.avatar.rig.rig import Rig
from avatar_gaze.common.quaternions import Quaternion, turn
from avatar_gaze.common.rotations import unit

_ARM_SPREAD = 20  # degrees from hanging straight down
_RAISED_ARM = 55
# A raised arm lifts its collar bone. Left up there, the shoulder bulges over the lowered arm.
_COLLAR_SHARE = 0.2


class Arms:
    """Turns are by bone, about the avatar's own axes."""

    def __init__(self, rig: Rig, nodes: Nodes, shrugs: bool) -> None:
        self._rolls: dict[str, float] = {}  # degrees
        self._shrugs: dict[str, float] = {}  # and more at a full breath
        bones, places = rig.bones, (rig.upright @ nodes.rest)[:, :3, 3]
        for collar, arm in SHOULDERS.items():
            if arm not in bones or ARMS[arm] not in bones:
                continue
            has_collar = bones.get(collar) in nodes.ancestors(bones[arm])
            outward, up, _ = unit(places[bones[ARMS[arm]]] - places[bones[arm]])
            raised = np.degrees(np.arctan2(abs(outward), -up))
            if rig.lowers_arms and raised > _RAISED_ARM and abs(outward) > 0.5:
                drop, share = np.sign(outward) * (_ARM_SPREAD - raised), _COLLAR_SHARE * has_collar
                self._rolls |= {arm: (1 - share) * drop} | ({collar: share * drop} if has_collar else {})
            if shrugs and has_collar and rig.chest is not None:
                lift = BREATH_SHRUG * np.sign(places[bones[arm], 0] - places[bones[collar], 0])
                self._shrugs |= {collar: lift, arm: -lift}
        self.lowered = {bone: turn(0, 0, roll) for bone, roll in self._rolls.items()}

    def breathing(self, breath: float) -> dict[str, Quaternion]:
        """Those of `lowered` that the breath moves, and any others."""
        return {
            bone: turn(0, 0, self._rolls.get(bone, 0) + breath * shrug)
            for bone, shrug in self._shrugs.items()
        }
