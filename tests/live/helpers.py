import queue
import time

from avatar_gaze.outputs import Output
from avatar_gaze.sources import Frame, Source


def until(condition, timeout=120):
    """Wait for `condition()` to hold. The time allowed covers a first compile on a loaded machine."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.005)
    return result


def looks_at(pipeline, x, y, tolerance=0.06):
    pipeline.check()
    pose = pipeline.pose()
    return abs(pose.gaze_x - x) < tolerance and abs(pose.gaze_y - y) < tolerance


def idles(pipeline):
    return pipeline.started and pipeline.percept is None


class Fed(Source):
    """A live source of a host's own, which yields the pixels and raises the errors that are put in it."""

    is_live = True

    def __init__(self, *items):
        self.items = queue.Queue()
        self.closed = False
        for item in items:
            self.items.put(item)

    def frames(self):
        while (item := self.items.get()) is not None:
            if isinstance(item, Exception):
                raise item
            yield Frame(item, time.perf_counter())

    def close(self):
        self.closed = True


class Collector(Output):
    def __init__(self):
        self.poses, self.events = [], []
        self.closed = 0

    def send(self, pose, events=()):
        self.poses.append(pose)
        self.events += events

    def close(self):
        self.closed += 1
