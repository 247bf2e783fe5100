"""What the 2003 model lacks: faces, the camera's own motion, habituation, and where people tend to look.

`scene` reads the cues from the frames, and `priority` weighs them into one map.
"""
