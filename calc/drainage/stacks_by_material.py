"""The capacity of a stack by SP 30.13330.2020, 19.2: from tables K.1 to K.8 and, outside them, from the formulas."""

import math
from dataclasses import dataclass

from ifcplumb.calc.catalogue.series import Size, offered_sizes, sizes_of
from ifcplumb.calc.codes.edition import Edition
from ifcplumb.calc.drainage import stack_formulas
from ifcplumb.calc.drainage.stack_formulas import StackGeometry
from ifcplumb.calc.drainage.stack_shape import HEIGHT_SLACK_M, Capacity, Inflow, StackShape
from ifcplumb.calc.drainage_design import StackDesign
from ifcplumb.calc.drainage_results import Venting
from ifcplumb.topology.kinds import Material

TABLE_SEALS_MM = (50.0, 60.0)
_LEAST_HEIGHT_M = 1.0
_LARGEST_DN = 300
_TABLES = {
    Venting.VENTED: ("vented_stacks", "stack", "vented-formula"),
    Venting.UNVENTED: ("unvented_stacks", "unvented-stack", "unvented-formula"),
    Venting.AIR_VALVE: ("air_valve_stacks", "air-valve-stack", "air-valve-formula"),
}


@dataclass(frozen=True, slots=True, order=True)
class _Cell:
    branch_dn: int
    height_m: float
    flow_l_s: float
    table: str
    sources: int | None


class ByMaterial:
    knows_air_valves = True
    largest_dn = _LARGEST_DN

    def __init__(self, edition: Edition, given: StackDesign) -> None:
        self._given, self._cells = given, dict[tuple[Venting, str, int, float], list[_Cell]]()
        self._seal_mm = given.trap_seal_mm or TABLE_SEALS_MM[0]
        self._most_vacuum_mm = edition.limits.vacuum_share * self._seal_mm
        self._valves_mm2 = {int(row["stack_dn"]): float(row["valve_mm2"]) for row in edition.table("air_valve_stacks")}
        for venting, (name, _, _) in _TABLES.items():
            for row in edition.table(name):
                key = venting, row["material"], int(row["stack_dn"]), float(row["angle_deg"])
                height, sources = float(row.get("height_m", math.inf)), row.get("sources")
                cell = _Cell(
                    int(row["branch_dn"]),
                    height,
                    float(row["capacity_l_s"]),
                    row["table"],
                    int(sources) if sources else None,
                )
                self._cells.setdefault(key, []).append(cell)
        angles = sorted({angle for *_, angle in self._cells})
        self.angles_deg: list[float] = [int(one) if one.is_integer() else one for one in angles]

    def capacity(self, size: Size, shape: StackShape) -> Capacity:
        found = (self._with_branch(size, shape, one) for one in sorted(shape.branches, reverse=True))
        return min(found, key=lambda one: one.l_s or 0.0)

    def _with_branch(self, size: Size, shape: StackShape, branch: Inflow) -> Capacity:
        _, by_table, by_formula = _TABLES[shape.venting]
        if cell := self._cell(size, shape, branch):
            return Capacity(cell.flow_l_s, branch, by_table, cell.table, cell.sources)
        stack = _geometry(size, shape, branch)
        if shape.venting is Venting.AIR_VALVE:
            flow = stack_formulas.air_valve_flow_l_s(stack, self._most_vacuum_mm, self.valve_mm2(size.dn))
        elif shape.venting is Venting.VENTED:
            flow = stack_formulas.vented_flow_l_s(stack, self._most_vacuum_mm)
        else:
            flow = stack_formulas.unvented_flow_l_s(stack, self._most_vacuum_mm)
        return Capacity(flow, branch, by_formula, sources=1)

    def _cell(self, size: Size, shape: StackShape, branch: Inflow) -> _Cell | None:
        """At the next greater height. A branch between two sizes takes the one that allows less."""
        has_own_valve = shape.venting is Venting.AIR_VALVE and self.valve_mm2(size.dn) != self._valves_mm2.get(size.dn)
        if has_own_valve or not TABLE_SEALS_MM[0] <= self._seal_mm <= TABLE_SEALS_MM[1]:
            return None
        is_socketless = self._given.socketless and size.series.material is Material.CAST_IRON
        materials = ["socketless"] * is_socketless + [size.series.material.value]
        columns = (self._cells.get((shape.venting, one, size.dn, branch.angle_deg)) for one in materials)
        cells = [
            one for one in next(filter(None, columns), []) if shape.working_height_m <= one.height_m + HEIGHT_SLACK_M
        ]
        dns = {one.branch_dn for one in cells}
        if shape.venting is Venting.UNVENTED and branch.dn < min(dns, default=0):
            return None  # here a narrower branch allows less, so the table's narrowest is no bound
        beside = {
            max((dn for dn in dns if dn <= branch.dn), default=0),
            min((dn for dn in dns if dn >= branch.dn), default=0),
        }
        lowest = [min(one for one in cells if one.branch_dn == dn) for dn in sorted(beside & dns)]
        return min(lowest, key=lambda one: one.flow_l_s, default=None)

    def valve_mm2(self, stack_dn: int) -> float:
        usual = max((dn for dn in self._valves_mm2 if dn <= stack_dn), default=min(self._valves_mm2))
        return self._given.air_valve_mm2 or self._valves_mm2[usual]

    def vacuum_mm(self, size: Size, shape: StackShape, branch: Inflow, flow_l_s: float) -> float:
        stack = _geometry(size, shape, branch)
        if shape.venting is Venting.AIR_VALVE:
            return stack_formulas.air_valve_vacuum_mm(stack, flow_l_s, self.valve_mm2(size.dn))
        if shape.venting is Venting.VENTED:
            return stack_formulas.vented_vacuum_mm(stack, flow_l_s)
        return stack_formulas.unvented_vacuum_mm(stack, flow_l_s)


def _geometry(size: Size, shape: StackShape, branch: Inflow) -> StackGeometry:
    """A branch is taken to be of the stack's own series."""
    bores = {one.dn: one.bore_mm for one in (*offered_sizes(size.series), *sizes_of(size.series))}
    branch_mm = min(bores.get(branch.dn, branch.dn) or size.bore_mm, size.bore_mm)
    return StackGeometry(size.bore_mm, branch_mm, branch.angle_deg, max(shape.working_height_m, _LEAST_HEIGHT_M))
