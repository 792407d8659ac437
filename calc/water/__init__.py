"""Cold and hot water: sizes, meters, heads and pumps."""
