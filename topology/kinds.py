"""What an element of a plumbing model can be."""

from enum import StrEnum


class System(StrEnum):
    COLD = "cold"
    HOT = "hot"
    CIRCULATION = "circulation"
    FIRE = "fire"
    WASTE = "waste"
    VENT = "vent"
    RAIN = "rain"
    HEATING = "heating"
    GAS = "gas"
    OTHER = "other"

    @property
    def medium(self) -> "System":
        """Two systems may be joined only if this is the same for both."""
        return _MEDIA.get(self, self)

    @property
    def is_plumbing(self) -> bool:
        return self not in (System.HEATING, System.GAS, System.OTHER)


_MEDIA = {System.CIRCULATION: System.HOT, System.FIRE: System.COLD, System.VENT: System.WASTE}

DESIGNATIONS = {
    System.COLD: "В1",
    System.FIRE: "В2",
    System.HOT: "Т3",
    System.CIRCULATION: "Т4",
    System.WASTE: "К1",
    System.RAIN: "К2",
}


class FixtureKind(StrEnum):
    WC = "wc"
    BASIN = "basin"
    BATH = "bath"
    SHOWER = "shower"
    SINK = "sink"
    URINAL = "urinal"
    BIDET = "bidet"
    WASHING_MACHINE = "washing_machine"
    DISHWASHER = "dishwasher"
    LAUNDRY_TUB = "laundry_tub"
    FOUNTAIN = "fountain"
    WATERING_TAP = "watering_tap"
    FLOOR_DRAIN = "floor_drain"
    UNKNOWN = "unknown"

    @property
    def takes(self) -> frozenset[System]:
        """The systems that such a fixture is normally connected to."""
        return _TAKES.get(self, _COLD_AND_WASTE)

    @property
    def has_open_trap(self) -> bool:
        """Whether its trap unscrews, which gives a way into the drain."""
        return self.value in ("basin", "sink", "laundry_tub", "washing_machine", "dishwasher")


_COLD_AND_WASTE = frozenset({System.COLD, System.WASTE})
_MIXED = (FixtureKind.BASIN, FixtureKind.BATH, FixtureKind.SHOWER, FixtureKind.SINK, FixtureKind.BIDET)
_TAKES = {
    **dict.fromkeys(_MIXED, _COLD_AND_WASTE | {System.HOT}),
    FixtureKind.WATERING_TAP: frozenset({System.COLD}),
    FixtureKind.FLOOR_DRAIN: frozenset({System.WASTE}),
}


class DeviceKind(StrEnum):
    FITTING = "fitting"
    BEND = "bend"
    CAP = "cap"
    VALVE = "valve"
    CHECK_VALVE = "check_valve"
    FILTER = "filter"  # or anything else in the line that cannot shut it
    REGULATOR = "regulator"
    MIXING_VALVE = "mixing_valve"
    METER = "meter"
    PUMP = "pump"
    TANK = "tank"
    VESSEL = "vessel"
    HEATER = "heater"
    TOWEL_RAIL = "towel_rail"
    RADIATOR = "radiator"
    FIRE_VALVE = "fire_valve"
    SPRINKLER = "sprinkler"
    TRAP = "trap"
    CLEANOUT = "cleanout"
    MANHOLE = "manhole"
    ROOF_DRAIN = "roof_drain"

    @property
    def separates(self) -> bool:
        """Whether pipes of different media may meet in it."""
        return self in _SEPARATING


PASSIVE = (DeviceKind.FITTING, DeviceKind.BEND, DeviceKind.VALVE, DeviceKind.CHECK_VALVE, DeviceKind.FILTER)
_SEPARATING = frozenset({DeviceKind.HEATER, DeviceKind.TANK, DeviceKind.MIXING_VALVE, DeviceKind.MANHOLE})


class PartKind(StrEnum):
    DOOR = "door"
    WINDOW = "window"
    FIXED_WINDOW = "fixed_window"
    COLUMN = "column"
    WALL = "wall"
    BEAM = "beam"
    FOOTING = "footing"
    SLAB = "slab"
    ROOF = "roof"
    TERRACE = "terrace"  # a roof that people use
    BALCONY = "balcony"
    CHANNEL = "channel"  # a duct or a trench for pipes
    CABLE = "cable"
    TANK = "tank"
    TERRAIN = "terrain"
    # These are told apart only in the model of an outdoor network.
    BUILDING = "building"  # drawn as one block
    CHAMBER = "chamber"
    ROAD = "road"
    FOOTWAY = "footway"
    RAILWAY = "railway"
    TRAMWAY = "tramway"
    TREE = "tree"
    SHRUB = "shrub"
    POLE = "pole"
    FENCE = "fence"  # or another pipeline's support


COVERS = (PartKind.SLAB, PartKind.ROOF, PartKind.TERRACE)
WINDOWS = (PartKind.WINDOW, PartKind.FIXED_WINDOW)


class RoofBasis(StrEnum):
    """What a roof's area is taken from."""

    ROOF = "roof"
    SLAB = "slab"  # open to the sky, but not called a roof
    ROOMS = "rooms"  # nothing is drawn over them
    STATED = "stated"


class Material(StrEnum):
    STEEL = "steel"
    CAST_IRON = "cast_iron"
    COPPER = "copper"
    PP = "pp"
    PE = "pe"
    PEX = "pex"
    PVC = "pvc"
    CONCRETE = "concrete"

    @property
    def is_plastic(self) -> bool:
        return self in (Material.PP, Material.PE, Material.PEX, Material.PVC)


class RoomKind(StrEnum):
    LIVING = "living"
    KITCHEN = "kitchen"
    BATHROOM = "bathroom"
    TOILET = "toilet"
    OFFICE = "office"
    HOTEL_ROOM = "hotel_room"
    CLASSROOM = "classroom"
    WARD = "ward"
    DINING = "dining"
    SHOP = "shop"
    CORRIDOR = "corridor"
    SHAFT = "shaft"
    SERVICE = "service"
    GARAGE = "garage"
    ASSEMBLY = "assembly"
    TREATMENT = "treatment"
    ELECTRICAL = "electrical"
    AIR_SUPPLY = "air_supply"
    FOOD_STORE = "food_store"
    LOBBY = "lobby"
    REFUSE = "refuse"
    BALCONY = "balcony"
    OUTDOOR = "outdoor"
    CHANNEL = "channel"


LIVED_IN = (
    *(RoomKind.LIVING, RoomKind.HOTEL_ROOM, RoomKind.WARD, RoomKind.TREATMENT),
    *(RoomKind.CLASSROOM, RoomKind.OFFICE, RoomKind.DINING, RoomKind.ASSEMBLY),
)
