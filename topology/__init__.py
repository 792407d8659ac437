"""The plain building model and its graph. Nothing here knows of IFC or of a design code."""
