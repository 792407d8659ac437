"""Pipe series, and the match between them and the pipes of a model."""
