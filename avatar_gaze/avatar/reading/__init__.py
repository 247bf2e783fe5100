"""From glTF, VRM and static mesh files to nodes, meshes and materials, checked against limits."""
