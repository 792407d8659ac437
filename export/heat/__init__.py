"""What a heat network's results are written as."""
