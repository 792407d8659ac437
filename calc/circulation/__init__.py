"""The circulation of hot water (section 8)."""
