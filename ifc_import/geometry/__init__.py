"""Placements and shapes, read with numpy. The geometry kernel is the last resort."""
