"""What plugs ifcplumb into other tools."""
