import numpy as np
import pytest

from avatar_gaze.avatar import load_avatar
from avatar_gaze.errors import GraphicsError
from avatar_gaze.pose import Pose
from avatar_gaze.render.offscreen import standalone_context
from avatar_gaze.render.renderer import AvatarRenderer
from tests.conftest import skip_outside_ci

KEY = (0, 255, 0)
AT_REST = Pose()


@pytest.fixture
def ctx():
    try:
        context = standalone_context()
    except GraphicsError as error:
        skip_outside_ci(str(error))
    yield context
    context.release()


@pytest.fixture
def studio(ctx, tmp_path):
    """Takes an avatar or a builder, and gives a function from a pose to its RGB picture on the key colour."""

    def camera_on(subject, quality="fine", side=96):
        avatar = load_avatar(subject.save(tmp_path / "a.glb")) if hasattr(subject, "save") else subject
        renderer = AvatarRenderer(ctx, avatar, quality=quality)

        def picture(pose=AT_REST, orbit=None):
            rgba = np.frombuffer(renderer.draw(pose, (side, side), orbit, KEY).read(), np.uint8)
            assert ctx.error == "GL_NO_ERROR"
            return rgba.reshape(side, side, 4)[::-1, :, :3].astype(int)

        return picture

    return camera_on
