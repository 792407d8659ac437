"""What a length of a tree's pipe loses: its bore under scale (8.3), and its local losses (7.7)."""

from ifcplumb.calc.catalogue.series import Size
from ifcplumb.calc.context import Context
from ifcplumb.calc.fire.loads import FireLoads
from ifcplumb.calc.hydraulics.friction import gradient
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.kinds import DeviceKind, System
from ifcplumb.topology.model import Pipe
from ifcplumb.topology.tree import Run, Section, Tree

_LEAST_BORE_MM = 2.0


def bore_mm(size: Size, system: System, context: Context) -> float:
    """Scale settles in hot steel."""
    scale = context.design.circulation.scale_mm
    if not scale or size.series.is_smooth or system.medium is not System.HOT:
        return size.bore_mm
    if size.bore_mm - 2 * scale < _LEAST_BORE_MM:
        raise InputError(
            "{file}: circulation.scale_mm: a layer of {scale} mm would close a pipe of {size}.",
            file=context.design.origin,
            scale=scale,
            size=str(size.label),
        )
    return round(size.bore_mm - 2 * scale, 2)


class PipeLosses:
    def __init__(self, tree: Tree, fire: FireLoads, context: Context) -> None:
        self._context, limits = context, context.edition.limits
        self._usual = limits.local_loss_factor
        self._factors: dict[Section | None, float] = {}
        for section in tree.sections if fire.valves else ():
            if fire.jets[section]:
                is_separate = section.system is System.FIRE and not fire.is_combined
                self._factors[section] = limits.fire_loss_factor if is_separate else limits.combined_loss_factor
        self._scaled: dict[Pipe, float] = {}
        if context.design.circulation.scale_mm:
            has_rails = any(step.is_device(DeviceKind.TOWEL_RAIL) for step in tree.steps)
            rising = {run.pipe for riser in context.network.risers[tree] for run in riser.runs}
            of_risers = limits.scaled_railed_riser_factor if has_rails else limits.scaled_riser_factor
            runs = (step.part for step in tree.steps if isinstance(step.part, Run) and step.part.system is System.HOT)
            self._scaled = {run.pipe: of_risers if run.pipe in rising else limits.scaled_main_factor for run in runs}
        for loop in context.network.loops[tree]:
            # The whole of a ring is of one kind: the water may go either way round it.
            own = self._factors.get(loop.entry.section, self._usual)
            self._factors |= dict.fromkeys(loop.stretches.values(), own)

    def local_factor(self, run: Run, section: Section | None) -> float:
        return self._scaled.get(run.pipe) or self._factors.get(section, self._usual)

    def bore_mm(self, run: Run, size: Size) -> float:
        return bore_mm(size, run.system, self._context)

    def loss_m(self, run: Run, section: Section | None, size: Size, flow_l_s: float) -> float | None:
        """Formulas (12) and (16): H = i l (1 + k_l). None where the length is not known."""
        if run.length_m is None:
            return None
        friction = gradient(flow_l_s, self.bore_mm(run, size), size.series.is_smooth)
        return friction * run.length_m * (1 + self.local_factor(run, section))
