"""Fire water (section 6)."""
