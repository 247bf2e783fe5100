"""Bottom-up saliency: from a picture to the maps of what stands out in it."""
