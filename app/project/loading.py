"""From a project file to the inputs of each layer."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ifcplumb.calc.codes.edition import Edition, load_edition, nearest_consumers
from ifcplumb.calc.codes.shelf import EDITIONS, edition_id, table_names
from ifcplumb.calc.design import ConsumerGroup, Design, Waiver
from ifcplumb.calc.drainage_design import Channel, StackDesign, YardDesign
from ifcplumb.calc.pressure_design import CirculationDesign, CostDesign, FireDesign, Measures, PumpDesign, TankDesign
from ifcplumb.calc.rain.design import RainDesign
from ifcplumb.ifc_import.designations import in_text
from ifcplumb.ifc_import.overrides import Overrides
from ifcplumb.project.catalogues import read_curves, read_prices
from ifcplumb.project.own_tables import read_own_table
from ifcplumb.project.schema import Boundaries, ProjectFile
from ifcplumb.project.terms import element_value, read_terms
from ifcplumb.project.toml_file import Origin, validated
from ifcplumb.project.values import BadValueError, consumer_id, one_of
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.hints import Boundary, BoundaryRole, Hints
from ifcplumb.topology.layout.options import LayoutOptions
from ifcplumb.topology.yard.plan import StatedManhole

DEFAULT_NAME = "ifcplumb.toml"


@dataclass(frozen=True, slots=True)
class Project:
    design: Design = field(default_factory=Design)
    hints: Hints = field(default_factory=Hints)
    overrides: Overrides = field(default_factory=Overrides)
    layout: LayoutOptions = field(default_factory=LayoutOptions)
    files: tuple[Path, ...] = ()
    models: tuple[str, ...] = ()  # which an audit takes as one building


def load_project(source: Path | Mapping[str, object], code: str | None = None) -> Project:
    """`code` replaces the project's own edition."""
    origin, data = Origin.of(source, "project")
    if code is not None:
        data = {key: value for key, value in data.items() if str(key).strip().casefold() != "code"}
        data["code"] = edition_id(code)
    return _project(data, origin, None if isinstance(source, Mapping) else source)


def design_of_consumers(consumers: Iterable[tuple[str, object]], code: str) -> Design:
    groups = [{"kind": kind, "count": count} for kind, count in consumers]
    if not groups:
        raise InputError("No consumer is given.")
    return _project({"code": code, "consumers": groups}, Origin(""), None).design


def _project(data: dict[str, Any], origin: Origin, path: Path | None) -> Project:
    file, beside = validated(ProjectFile, data, origin), origin.beside
    known = one_of(table_names(file.code))
    own = {origin.checked(("tables", key), known, key): beside(name) for key, name in file.tables.items()}
    edition = Design(
        code=file.code, tables=tuple(read_own_table(own[key], file.code, key) for key in sorted(own))
    ).edition
    tables = list(map(beside, file.vocabulary))
    curves, prices = (beside(name) if name else None for name in (file.pumps.curves, file.least_cost.prices))
    return Project(
        design=_design(file, edition, origin, curves, prices),
        hints=Hints(
            origin=origin.name,
            tolerance_m=file.joining.tolerance_mm / 1000,
            join=file.joining.join,
            separate=file.joining.separate,
            boundaries=tuple(map(_boundary, file.boundaries)),
        ),
        overrides=Overrides(
            elements={
                key: origin.checked(("elements", key), element_value(edition), value)
                for key, value in file.elements.items()
            },
            systems=file.systems,
            rooms=file.rooms,
            materials=file.materials.pipes,
            diameters={key: origin.checked(("diameters", key), _size, value) for key, value in file.diameters.items()},
            terms=tuple(term for table in tables for term in read_terms(table, edition)),
        ),
        layout=LayoutOptions(**dict(file.layout), frost_depth_m=file.site.frost_depth_m, ground_m=file.site.ground_m),
        files=tuple(one for one in (path, *tables, *own.values(), curves, prices) if one),
        models=file.models,
    )


def _size(designation: str) -> str:
    if not in_text(designation).rough:
        raise BadValueError(
            '\'{value}\' is not a size; write "DN25", or outer diameter and wall as "32x5.4"', value=designation
        )
    return designation


def _boundary(given: Boundaries) -> Boundary:
    role = given.role or (BoundaryRole.LOAD if given.fixtures or given.flow_l_s else BoundaryRole.SOURCE)
    at_top = None if given.end is None else given.end == "top"
    return Boundary(given.element, role, at_top, given.fixtures, given.flow_l_s, given.head_m)


def _consumer(name: str, edition: Edition) -> str:
    try:
        return consumer_id(name, edition.consumers)
    except BadValueError:
        for other in (load_edition(code) for code in EDITIONS if code != edition.id):
            with suppress(BadValueError):
                row = other.consumers[consumer_id(name, other.consumers)]
                break
        else:
            raise
    if row.id in edition.consumers:
        return row.id
    raise BadValueError(
        "{code} has no consumer '{value}'. The nearest are: {ids}. See 'ifcplumb list consumers --code {code}'.",
        code=edition.id,
        value=name,
        ids=", ".join(nearest_consumers(row, edition)),
    )


def _design(file: ProjectFile, edition: Edition, origin: Origin, curves: Path | None, prices: Path | None) -> Design:
    groups, cost = [], file.least_cost
    for number, group in enumerate(file.consumers):
        kind = origin.checked(("consumers", number, "kind"), lambda name: _consumer(name, edition), group.kind)
        groups.append(ConsumerGroup(**dict(group.model_copy(update={"kind": kind}))))
    return Design(
        origin=origin.name,
        code=file.code,
        tables=edition.own_tables,
        alpha_by_step=file.alpha == "step",
        consumers=tuple(groups),
        water_series=file.materials.water,
        sewer_series=file.materials.sewer,
        branch_angle_deg=file.sewer.branch_angle_deg,
        discharge_l_s=file.sewer.discharge_l_s,
        stacks=StackDesign(file.sewer.trap_seal_mm, file.sewer.air_valve_mm2, file.sewer.socketless),
        roof_in_use=file.building.roof_in_use,
        ground_m=file.site.ground_m,
        frost_depth_m=file.site.frost_depth_m,
        zero_m=file.site.zero_m,
        sewage_pumps=file.sewer.duty_pumps,
        yard=YardDesign(
            **file.yard.model_dump(exclude={"join", "manholes"}),
            by_water_level=file.yard.join == "water",
            manholes=tuple(StatedManhole(**dict(one)) for one in file.yard.manholes),
        ),
        channels=tuple(Channel(**dict(one)) for one in file.channels),
        special_ground=frozenset(file.site.special_ground),
        measures=Measures(**file.building.model_dump(exclude={"roof_in_use"})),
        circulation=CirculationDesign(**dict(file.circulation)),
        fire=FireDesign(**dict(file.fire)),
        pumps=PumpDesign(read_curves(curves) if curves else None, **file.pumps.model_dump(exclude={"curves"})),
        rain=RainDesign(**dict(file.rain)),
        tanks=TankDesign(**dict(file.tanks)),
        # Prices are of no other use, so to give them is to ask for it.
        least_cost=CostDesign(
            bool(prices) if cost.enabled is None else cost.enabled,
            read_prices(prices) if prices else (),
            cost.velocity_m_s,
            cost.time_limit_s,
        ),
        waivers=tuple(Waiver(one.reason, one.id, one.rule, frozenset(one.elements)) for one in file.waivers),
        severities=file.severities,
        **dict(file.supply),
    )
