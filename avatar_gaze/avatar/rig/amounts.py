"""How far a pose moves each part, by taste. Angles are degrees. It imports nothing, to run in Blender too."""

NECK_SHARE = 0.35  # of the head's turn, beyond the chest's
FULL_YAW, FULL_PITCH = 40, 30  # the widest gaze, which a look shape at full weight stands for
LID_DROP = 0.35  # of a blink, when looking fully down with no look shapes

# Where the eyes cannot turn, the head takes this much of their angle, up to the widest turn.
EYELESS_SHARE = 0.6
WIDEST_YAW, WIDEST_PITCH = 75, 45

BREATH_LEAN = 1.2  # the chest tips back, at a full breath
BREATH_SHRUG = 1.8  # and each collar bone lifts
JAW_DROP = 14  # at a full "ah"
