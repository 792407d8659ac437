"""The files and the runs of `town` and `heat`."""
