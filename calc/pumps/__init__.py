"""Pumps (section 12): their duties, and the choice of one from its curve."""
