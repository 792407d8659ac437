"""A heat network, by SNiP 2.04.07-86*."""
