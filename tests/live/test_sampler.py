from types import SimpleNamespace

import numpy as np
import pytest

from avatar_gaze import GazeEngine
from avatar_gaze.live import sampler as module
from avatar_gaze.live.sender import Sender
from tests.live.helpers import Collector


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(module, "time", SimpleNamespace(perf_counter=lambda: clock.now))
    return clock


def calm_sampler(clock):
    """One that has run ahead of the clock, and the poses that it gave until then."""
    sampler, poses = module.Sampler(GazeEngine()), []
    sampler.keep_samples(True)
    sampler.start()
    while clock.now < 1.5 or len(sampler._kept) < 3:
        clock.now += 1 / 61
        poses += [pose for pose, _ in sampler.pop_samples()]
        assert clock.now - 1 / 60 <= poses[-1].time <= clock.now
    return sampler, poses


def test_running_ahead_changes_neither_the_poses_nor_when_they_come(clock):
    _, poses = calm_sampler(clock)
    engine = GazeEngine()
    assert poses == [engine.advance(index / 60) for index in range(len(poses))]


def test_asking_for_a_pose_gets_the_present_one_and_ends_the_running_ahead(clock):
    sampler, _ = calm_sampler(clock)
    assert sampler.pose().time == pytest.approx(clock.now, abs=1 / 60)
    clock.now += 0.1
    sampler.pop_samples()
    assert sampler.pose().time == clock.now


def test_a_moving_picture_is_run_ahead_of_by_one_sample_at_most(clock):
    sampler, _ = calm_sampler(clock)
    clock.now += 0.1
    sampler.note_movement()
    sampler.pop_samples()
    assert len(sampler._kept) == 1


@pytest.mark.parametrize(("rest", "ahead"), [(3 / 60, 3), (1.0, 4)])
def test_it_runs_further_ahead_while_no_picture_is_due(clock, rest, ahead):
    sampler, _ = calm_sampler(clock)
    clock.now += 0.1
    sampler.note_movement(rest)
    sampler.pop_samples()
    assert len(sampler.coming()) == ahead


def test_it_does_not_outrun_sound_that_is_on_its_way(clock):
    sampler, _ = calm_sampler(clock)
    clock.now += 0.1
    sampler.push_sound("speak", np.zeros(800), 16_000, clock.now - 0.05, more_at=clock.now + 2 / 60)
    sampler.pop_samples()
    assert len(sampler._kept) == 2


def test_outputs_may_be_swapped_while_it_is_ahead(clock):
    sampler, poses = calm_sampler(clock)
    sampler.keep_samples(False)
    sampler.keep_samples(True)
    clock.now += 0.2
    times = [pose.time * 60 for pose, _ in sampler.pop_samples()]
    assert times[0] > poses[-1].time * 60
    assert times == pytest.approx(list(range(round(times[0]), int(clock.now * 60) + 1)))


def test_an_output_is_told_of_poses_once_and_before_they_are_sent(clock):
    class Forewarned(Collector):
        def prepare(self, poses):
            assert not set(poses) & set(self.poses)
            announced.extend(poses)

    sampler, output, announced, errors = module.Sampler(GazeEngine()), Forewarned(), [], []
    sender = Sender(sampler, errors.append)
    sender.add(output)
    sampler.start()
    for index in range(180):
        clock.now = (index + 0.1) / 60
        sender.flush()
    assert not errors
    assert len(announced) == len(set(announced)) > 80
    assert set(announced[:-4]) < set(output.poses)
