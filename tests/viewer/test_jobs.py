import pytest

from avatar_gaze.errors import AvatarError
from avatar_gaze.viewer.jobs import Jobs


@pytest.mark.parametrize("error", [AvatarError("It is cut off."), IndexError("It is cut off.")])
def test_a_failed_job_is_reported_and_changes_nothing(error, caplog):
    def work():
        raise error

    jobs, results = Jobs(), []
    jobs.start("Loading the avatar", work, results.append).exception()
    jobs.collect()
    assert "It is cut off." in caplog.text
    assert not results and not jobs.label
