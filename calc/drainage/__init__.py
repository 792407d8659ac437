"""Gravity drains: branches, stacks, mains and outlets."""
