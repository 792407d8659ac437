"""What the report says. A module is a chapter; `ifcplumb.export.report.contents` puts them in order."""
