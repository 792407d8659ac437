"""Plans, schemes and charts, described once and rendered as DXF, SVG and PNG."""
