"""The audit of many buildings: finding them, running each apart, and remembering the outcomes."""
