"""What the calculations of the town and the heat networks share."""
