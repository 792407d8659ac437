"""A town's combined and fire water supply."""
