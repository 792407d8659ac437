"""Design flows of the building and of each section."""
