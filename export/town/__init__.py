"""The report and the EPANET files of a town."""
