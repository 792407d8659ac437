"""What the outputs of the town and the heat networks share."""
