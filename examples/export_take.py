"""What `avatar-gaze export` does: python export_take.py [SOURCE]"""

import sys

from avatar_gaze import Config, watch, write_take

source = sys.argv[1] if len(sys.argv) > 1 else "demo"
take = watch(source, Config.preset("natural"), seed=0, duration=2, progress=True)
for path in ("take.json", "take.bvh", "take.glb"):
    write_take(take, path)
print(f"{len(take)} poses and {len(take.events)} events in {take.duration:g} s")
