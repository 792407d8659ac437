"""Editions of the code, as tables."""
