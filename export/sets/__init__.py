"""What our property sets may hold, and the files that tell other tools so."""
