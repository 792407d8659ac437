"""The jets that each section of a tree may have to carry (6.12, 7.2)."""

from collections import Counter
from itertools import pairwise

from ifcplumb.calc.context import Context
from ifcplumb.calc.fire.need import jets_at_a_point
from ifcplumb.topology.kinds import System
from ifcplumb.topology.risers import Riser
from ifcplumb.topology.tree import Section, Step, Tap, Tree

_ONE_CABINET_M = 1.0


class FireLoads:
    """The fire may be anywhere, so a section takes all the jets that the valves beyond it can give at once."""

    def __init__(self, tree: Tree, context: Context) -> None:
        fire, indoors = context.fire, context.site.fire_valves
        self._jet_l_s = fire.jet_l_s
        self.jets: Counter[Section | None] = Counter()
        self.valves = [
            step
            for step in (tree.steps if fire.valve_dn else ())
            if isinstance(step.part, Tap) and step.part.user in indoors
        ]
        self.is_combined = False
        if not self.valves:
            return
        most = self._most_from_risers(tree, context)
        counts: Counter[Section | None] = Counter(step.section for step in self.valves)
        self.jets.update(counts)
        for section in reversed(tree.sections):
            is_trunk = counts[section] == len(self.valves) and section not in most
            self.jets[section] = min(counts[section] if is_trunk else self.jets[section], most.get(section, fire.jets))
            # What fills an open tank does not feed the fire.
            if section.parent and not section.parent.steps[-1].is_open_tank:
                self.jets[section.parent] += self.jets[section]
                counts[section.parent] += counts[section]
        self.is_combined = self._is_combined(tree, context)

    def _is_combined(self, tree: Tree, context: Context) -> bool:
        """A fire line that leaves the inlet before the drinking water divides is a separate system."""
        everything, loops = context.flows[tree.sections[0]].fixtures, context.network.loops[tree]
        in_loops = {section for loop in loops for section in loop.stretches.values()}
        shared = [one for one in tree.sections if self.jets[one] and one.system is not System.FIRE]
        if any(context.flows[one].fixtures < everything for one in shared if one not in in_loops):
            return True
        for loop in loops:
            exits = [(node, step.section) for node, step in loop.exits if node and step.section]
            burning = {node for node, section in exits if self.jets[section]}
            drawing = {node for node, section in exits if section.system is not System.FIRE}
            if burning and drawing and len(burning | drawing) > 1:
                return True
        return any(0 < len(tie.domestic) < len(tie.risers) for tie in context.network.ties[tree])

    def _most_from_risers(self, tree: Tree, context: Context) -> dict[Section, int]:
        """Two jets from a riser with paired valves or too few neighbours; otherwise one."""
        fire, risers = context.fire, context.network.risers[tree]
        riser_of = {step: riser for riser in risers for step in riser.steps}
        levels: dict[Riser, list[float]] = {}
        for valve in self.valves:
            assert isinstance(valve.part, Tap)
            if riser := next((riser_of[step] for step in valve.towards_root() if step in riser_of), None):
                levels.setdefault(riser, []).append(valve.part.position[2] if valve.part.position else 0.0)
        feeding = {
            riser_of[step]
            for riser in risers
            if riser in levels
            for step in _before(riser.steps[0])
            if step in riser_of
        }
        most: dict[Section, int] = {}
        for riser in (one for one in risers if one in levels and one not in feeding):
            heights = sorted(levels[riser])
            is_paired = any(high - low < _ONE_CABINET_M for low, high in pairwise(heights))
            is_shared = len(levels) >= fire.jets and jets_at_a_point(fire, context.edition)[1] and not is_paired
            limit = min(1 if is_shared else int(context.edition.limits.riser_jets), fire.jets)
            most |= {step.section: limit for step in riser.steps if step.section}
        return most

    def flow_l_s(self, section: Section | None) -> float:
        return self.jets[section] * self._jet_l_s


def _before(step: Step) -> list[Step]:
    return list(step.parent.towards_root()) if step.parent else []
