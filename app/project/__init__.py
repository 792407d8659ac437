"""The project file: what the engineer states, and what overrides our guesses."""
