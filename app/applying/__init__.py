"""Writes the required sizes into a copy of a model."""
