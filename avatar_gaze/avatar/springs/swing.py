"""The springs' state from one picture to the next."""

from math import floor

import numpy as np

from avatar_gaze.avatar.model import Avatar
from avatar_gaze.avatar.rig.posing import Posture
from avatar_gaze.avatar.springs.kernels import Chains, Colliders, bend, step
from avatar_gaze.avatar.springs.tables import SpringJoint

RATE = 60  # steps a second. The specification's drag is per step, and makers tune it at this rate

_LONGEST_GAP = 0.5  # seconds
_SETTLING_STEPS, _SETTLING_INERTIA = 180, 0.6


class Swing:
    """Steps fall on a fixed grid of times, so the motion is the same at any frame rate.

    At the start, after a pause, and where time goes back or stands while the pose changes, they hang settled.
    """

    def __init__(self, avatar: Avatar) -> None:
        self._avatar, joints = avatar, {joint.node: joint for joint in avatar.springs.joints}
        swung = avatar.nodes.below(*joints)
        moved = [node for level in avatar.nodes.levels for node in level[swung[level]].tolist()]
        rows = [joints.get(node) or _riding(node) for node in moved]
        self._chains, self._colliders = _chains_of(rows, avatar), _colliders_of(avatar)
        centres = np.array([-1 if row.centre is None else row.centre for row in rows])
        self._centred = {centre: centres == centre for centre in set(centres.tolist()) - {-1}}
        self._state = np.zeros((len(rows), 3, 3))
        self._earlier_bends = self._state[:, 2].copy()
        self._time = -np.inf
        self._posed = self._stepped = np.zeros(0)  # the stiff world at `_time`, and at the last step

    def world(self, posture: Posture, time: float) -> np.ndarray:
        """`Avatar.world`, with the springs as they are at this time, in seconds."""
        avatar = self._avatar
        posed = np.concatenate(
            [avatar.world(posture), avatar.rig.upright[None]]
        )  # a root's parent, -1, is last
        local = avatar.nodes.local(posture.rotations)[self._chains.nodes]
        elapsed = time - self._time
        if 0 < elapsed <= _LONGEST_GAP:
            for tick in range(_last_tick(self._time) + 1, _last_tick(time) + 1):
                self._step(self._posed + (tick / RATE - self._time) / elapsed * (posed - self._posed), local)
        elif elapsed or not np.array_equal(posed, self._posed):
            self._settle(posed, local)
        self._time, self._posed = time, posed
        # Between steps, each bend goes on as it was going.
        bends, world = self._state[:, 2], posed.copy()
        bend(
            self._chains,
            local,
            world,
            bends + (time * RATE - _last_tick(time)) * (bends - self._earlier_bends),
        )
        return world[:-1]

    def _step(self, posed: np.ndarray, local: np.ndarray) -> None:
        for centre, rows in self._centred.items():
            motion = posed[centre] @ np.linalg.pinv(self._stepped[centre])
            self._state[rows, :2] = self._state[rows, :2] @ motion[:3, :3].T + motion[:3, 3]
        self._stepped, self._earlier_bends = posed, self._state[:, 2].copy()
        step(self._chains, self._colliders, local, posed.copy(), self._state)

    def _settle(self, posed: np.ndarray, local: np.ndarray) -> None:
        matrices, world = posed[self._chains.nodes], posed.copy()
        tails = np.einsum("nij,nj->ni", matrices[:, :3, :3], self._chains.tails) + matrices[:, :3, 3]
        self._state[:, :2] = tails[:, None]
        damped = self._chains._replace(inertia=np.minimum(self._chains.inertia, _SETTLING_INERTIA))
        for _ in range(_SETTLING_STEPS):
            step(damped, self._colliders, local, world, self._state)
        self._stepped, self._earlier_bends = posed, self._state[:, 2].copy()


def _last_tick(time: float) -> int:
    return floor(time * RATE + 1e-6)


def _riding(node: int) -> SpringJoint:
    return SpringJoint(node, np.zeros(3), 0, 0, np.zeros(3), 0, None, ())


def _chains_of(rows: list[SpringJoint], avatar: Avatar) -> Chains:
    nodes = np.array([row.node for row in rows], np.int64)
    return Chains(
        nodes=nodes,
        parents=avatar.nodes.parents[nodes].astype(np.int64),
        tails=np.array([row.tail for row in rows], float),
        stiffness=np.array([row.stiffness for row in rows], float) / RATE,
        gravity=np.array([avatar.rig.upright[:3, :3] @ row.gravity for row in rows]) / RATE,
        inertia=1 - np.array([row.drag for row in rows], float),
        radii=np.array([row.radius for row in rows], float),
        first_contacts=np.cumsum([0, *(len(row.colliders) for row in rows)], dtype=np.int64),
        contacts=np.array([collider for row in rows for collider in row.colliders], np.int64),
    )


def _colliders_of(avatar: Avatar) -> Colliders:
    colliders = avatar.springs.colliders
    return Colliders(
        nodes=np.array([collider.node for collider in colliders], np.int64),
        kinds=np.array([collider.kind for collider in colliders], np.int64),
        starts=np.array([collider.start for collider in colliders], float).reshape(-1, 3),
        ends=np.array([collider.end for collider in colliders], float).reshape(-1, 3),
        radii=np.array([collider.radius for collider in colliders], float),
    )
