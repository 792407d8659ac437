"""An audited portfolio, and the files that show it."""
