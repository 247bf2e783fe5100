"""What the meshes show: a head and eyes that no name finds, loose parts, and how far an eye can turn."""
