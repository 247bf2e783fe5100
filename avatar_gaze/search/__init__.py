"""Still images: scanpaths, trained weights and scoring, as in the papers of 1998, 1999 and 2001."""

from avatar_gaze.search.scanning import Scan, saliency_map, scan
from avatar_gaze.search.scanpath import Fixation
from avatar_gaze.search.training import train
from avatar_gaze.search.weights import load_weights, save_weights

__all__ = ["Fixation", "Scan", "load_weights", "saliency_map", "save_weights", "scan", "train"]
