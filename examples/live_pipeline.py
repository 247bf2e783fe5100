"""The live pipeline with a source and an output of your own. It keeps time and runs the threads."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from avatar_gaze import Event, Frame, LivePipeline, Output, Pose, Source


class Beacon(Source):
    """A light at the upper right that flashes twice a second."""

    fps, size = 10.0, (160, 120)

    def frames(self) -> Iterator[Frame]:
        for index in itertools.count():
            pixels = np.zeros((120, 160, 3), np.uint8)
            pixels[25:35, 125:135] = 255 if index % 5 < 3 else 120
            yield Frame(pixels, time=index / self.fps)


class EventLog(Output):
    """`send` is called 60 times a second, and must not wait for anything."""

    def send(self, pose: Pose, events: Sequence[Event] = ()) -> None:
        for event in events:
            print(f"{event.type} at {event.start:.2f} s")


poses: list[Pose] = []
pipeline = LivePipeline(Beacon(), outputs=[EventLog()], duration=1.5)
pipeline.on_pose(poses.append)
with pipeline:
    pipeline.wait()
    newest = pipeline.pose()  # a host with a loop of its own calls this once a frame
print(f"{len(poses)} poses; the gaze is now at {newest.gaze_x:.2f}, {newest.gaze_y:.2f}")
