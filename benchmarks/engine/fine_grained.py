"""Run by another Python: for each frame index on standard input, time OpenCV's fine-grained saliency."""

import sys
import time

import cv2
import numpy as np

if __name__ == "__main__":
    cv2.setNumThreads(1)
    frames, model = np.load(sys.argv[1]), cv2.saliency.StaticSaliencyFineGrained_create()
    for line in sys.stdin:
        start = time.perf_counter()
        model.computeSaliency(frames[int(line)])
        print(time.perf_counter() - start, flush=True)
