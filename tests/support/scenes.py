"""Small buildings for the tests of the rules. Storeys are 3 m apart, and slabs 0.2 m thick."""

import math
from dataclasses import dataclass

import kit
from kit import COLD, IRON, STEEL, WASTE

import ifcplumb
from ifcplumb.export.ifc_solids import Solids
from ifcplumb.export.step_writer import enum
from ifcplumb.sample_models import products

# Every measure must come out the same in each.
EXPORTS = {
    "plain": {},
    "on the map": {"origin": (2185400.0, 6178300.0, 0.0), "rotation_deg": 37, "units": "mm", "schema": "IFC2X3"},
}
STACK_R, RISER_R = 0.054, 0.01675  # of IRON[100] and STEEL[25]


@dataclass
class Judged:
    verdict: str
    findings: list
    unchecked: list

    @property
    def only(self):
        (finding,) = self.findings
        return finding


class Scene(kit.Model):
    def __init__(self, storeys=1, **export):
        super().__init__(storeys, **export)
        self._shapes = Solids(self.document)

    def _placed(self, low, high, axes=(None, None), origin=(0.0, 0.0, 0.0)):
        floor = self.document.floor_at(low[2] + origin[2])
        shape = self._shapes.shape([self._shapes.block(low, high)])
        return floor, {"ObjectPlacement": self.document.place(floor, origin, *axes), "Representation": shape}

    def block(self, ifc_class, low, high, name=None, kind=None, holes=(), tilt_deg=0.0, origin=(0.0, 0.0, 0.0)):
        """`tilt_deg` turns it about the y axis through `origin`, so that it rises along x."""
        sine, cosine = math.sin(math.radians(tilt_deg)), math.cos(math.radians(tilt_deg))
        axes = (-sine, 0.0, cosine), (cosine, 0.0, sine)
        floor, placed = self._placed(low, high, axes, origin)
        key, typed = (ifc_class, low, high), enum(kind) if kind else None
        host = self.document.element(ifc_class, key, floor, Name=name or ifc_class[3:], PredefinedType=typed, **placed)
        for hole in holes:
            opening = self.document.rooted("IfcOpeningElement", hole, **self._placed(*hole, axes, origin)[1])
            self.document.rooted(
                "IfcRelVoidsElement", (key, hole), RelatingBuildingElement=host, RelatedOpeningElement=opening
            )
        return self.document.guid(key)

    def shapeless(self, ifc_class):
        self.document.element(ifc_class, "shapeless", self.document.floors[0], Name="Lost")
        return self.document.guid("shapeless")

    def room(self, name, low, high):
        floor, placed = self._placed(low, high)
        self.document.spatial("IfcSpace", (name, low), floor.entity, LongName=name, **placed)
        return self.document.guid((name, low))

    def slab(self, level, **others):
        return self.block("IfcSlab", (0, 0, level - 0.2), (10, 10, level), **others)

    def shell(self, holes=(), bottom=-2.5):
        """Walls 0.4 m thick, whose outer faces run from (0, 0) to (10, 10). `holes` are in the south one."""
        self.block("IfcWall", (0, 0, bottom), (10, 0.4, 2.8), holes=holes)
        self.block("IfcWall", (0, 9.6, bottom), (10, 10, 2.8))
        self.block("IfcWall", (0, 0.4, bottom), (0.4, 9.6, 2.8))
        self.block("IfcWall", (9.6, 0.4, bottom), (10, 9.6, 2.8))

    def inlet(self, x, pipe=STEEL[25], z=-2.0, y=-6.0):
        """From the south, to a basin."""
        guids = self.run(COLD, pipe, (x, y, z), (x, 4, z), (x, 4, 0.7))
        self.tap((x, 4, 0.7))
        return guids[0]

    def stack(self, x=5.0, y=5.0, top=3.5, floors=(0,), outlet_y=-4.0, foot=-1.0):
        """With a WC on each of the floors, and an outlet to the south. Returns the outlet and the top pipe."""
        outlet = self.run(WASTE, IRON[100], (x, outlet_y, foot - 0.02 * (y - outlet_y)), (x, y, foot))[0]
        levels = [foot, *(3.0 * floor + 0.1 for floor in floors), *([top] if top else [])]
        pipes = self.run(WASTE, IRON[100], *((x, y, level) for level in levels))
        for floor in floors:
            self.wc_on((x, y, 3.0 * floor + 0.1))
        return outlet, pipes[-1]

    def wc_on(self, tee, along=0.8):
        x, y, z = tee
        self.run(WASTE, IRON[100], tee, (x + along, y, z + 0.03), (x + along, y, z + 0.25))
        return self.tap((x + along, y, z + 0.25), products.WC, WASTE)

    def judge(self, rule, project=None, *others):
        with kit.saved(self.content, *(other.content for other in others)) as paths:
            results = ifcplumb.check(paths, project=project)
        for language in ("en", "ru"):
            assert all(one["remedy"] in one["message"] for one in ifcplumb.to_dict(results, language)["findings"])
        return Judged(kit.verdict(results, rule), kit.findings(results, rule), kit.unchecked(results, rule))
