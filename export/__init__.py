"""Results to IFC, JSON, HTML and the terminal. It words and formats; it computes nothing."""
