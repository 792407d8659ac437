"""The report: described once, in `chapters/`, and rendered as a page, a workbook and a document."""
