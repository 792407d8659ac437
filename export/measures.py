"""The kinds of value that a property may hold."""

from enum import Enum


class Measure(Enum):
    """An IFC value type, the file's unit that it is given in, and the SI size of the unit that we hold it in."""

    LABEL = "IfcLabel", None, 1.0
    TEXT = "IfcText", None, 1.0
    INTEGER = "IfcInteger", None, 1.0
    BOOLEAN = "IfcBoolean", None, 1.0
    RATIO = "IfcRatioMeasure", None, 1.0
    REAL = "IfcReal", None, 1.0
    MILLIMETRES = "IfcLengthMeasure", "length", 1e-3
    METRES = "IfcLengthMeasure", "length", 1.0
    LITRES_A_SECOND = "IfcVolumetricFlowRateMeasure", "flow", 1e-3
    CUBIC_METRES_AN_HOUR = "IfcVolumetricFlowRateMeasure", "flow", 1 / 3600
    SQUARE_METRES = "IfcAreaMeasure", "area", 1.0
    CUBIC_METRES = "IfcVolumeMeasure", "volume", 1.0
    METRES_A_SECOND = "IfcLinearVelocityMeasure", "velocity", 1.0
    WATTS = "IfcPowerMeasure", "power", 1.0
    KILOWATTS = "IfcPowerMeasure", "power", 1e3

    __hash__ = object.__hash__  # Enum's own is written in Python, and every property is looked up by its measure


Property = tuple[str, Measure, str | float | bool | None]
