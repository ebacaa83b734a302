"""Keeps a crown on few triangles: as textured cards, as larger leaves, or as a billboard."""
