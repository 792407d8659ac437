"""The yard sewer: its flows, sizes and levels, and the water inlet that crosses it."""
