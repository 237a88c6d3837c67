"""What both sides share: the case, criteria, result types, meshes and conic programs."""
