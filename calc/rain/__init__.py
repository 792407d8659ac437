"""Roof drains: flows, sizes and the proposal."""
