"""The networks between buildings: nodes on the ground, and the mains that join them."""
