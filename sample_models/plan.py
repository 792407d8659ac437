"""The plan of the sample house, in metres: a row of like flats along x, with a corridor behind them."""

FLAT_WIDTH = 7.2
ROOMS_SPLIT = 3.6  # between the living room and the kitchen, and between the hall and the bathroom
WET_WALL = 5.0  # between the kitchen and the bathroom
FLAT_DEPTH = 7.6
HOUSE_DEPTH = 9.4
STAIR_WIDTH = 3.0  # the stair stands before the first flat
STOREY_HEIGHT = 3.0
BASEMENT_LEVEL = -2.6
SLAB = 0.2
PARTITION = 0.1
OUTER_WALL = 0.4
