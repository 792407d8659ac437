"""The keys that describe an outdoor network, in a town's file and in a heat network's."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from ifcplumb.calc.pressure_design import PumpDesign
from ifcplumb.project.schema import Level
from ifcplumb.project.toml_file import Table
from ifcplumb.project.values import Name, Number, Positive, Whole, one_of

Bore = Annotated[Number, Field(ge=10, le=3000)]
Size = Annotated[Whole, Field(ge=10, le=3000)]
Length = Annotated[Positive, Field(le=1e6)]


class NetworkKeys(Table):
    file: Name | None = None
    inlet: Name | None = None
    sizes: Annotated[str, BeforeValidator(one_of(("drawn", "required")))] | None = None
    ground_m: Level | None = None
    depth_m: Annotated[Number, Field(ge=-30, le=30)] | None = None
    tolerance_mm: Annotated[Positive, Field(le=2000)] = 50


class NodeKeys(Table):
    id: Name
    ground_m: Level | None = None
    x_m: Number | None = None
    y_m: Number | None = None
    element: Name | None = None


class PipeKeys(Table):
    id: Name | None = None
    from_: Name | None = None
    to: Name | None = None
    length_m: Length | None = None
    dn: Size | None = None
    bore_mm: Bore | None = None


class PumpKeys(Table):
    curves: Name | None = None
    efficiency: Annotated[Number, Field(ge=0.05, le=1)] = PumpDesign().efficiency
