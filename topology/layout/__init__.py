"""Proposes the pipes that a model lacks."""
