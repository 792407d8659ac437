"""What is refused at once. Each is well above what real projects bring."""

MOST_FILE_BYTES = 2 * 1024**3  # on disk, and unpacked
MOST_PACKING_RATIO = 200  # IFC packs about 5 to 15 times
ALWAYS_UNPACKED_BYTES = 64 * 1024**2  # below this the ratio is not asked
MOST_PLACEMENT_DEPTH = 1000
MOST_SHAPE_DEPTH = 50  # mapped items and curves inside one another
MOST_SHAPE_ITEMS = 100_000  # in one element
MOST_COORDINATE_M = 1e9
