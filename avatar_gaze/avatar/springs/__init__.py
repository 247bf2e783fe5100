"""VRM's spring bones: hair and ribbons that swing as the head turns, and settle."""
