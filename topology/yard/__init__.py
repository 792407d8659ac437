"""The yard sewer in plan: as drawn, as the project file gives it, or as proposed."""
