"""Roofs, their catchments, and the pipes that drain them."""
