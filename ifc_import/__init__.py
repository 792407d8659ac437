"""IFC bytes to the plain model. Every exporter's quirk ends here."""
