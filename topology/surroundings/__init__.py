"""Where the pipes lie in the building: their distances to one another and to its fabric, their rooms, their entries."""
