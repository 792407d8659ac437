"""All the drawings of a building."""

from ifcplumb.calc.results import Results
from ifcplumb.export.drawing.axes import axes_of
from ifcplumb.export.drawing.entries import entries_of
from ifcplumb.export.drawing.piping import Piping
from ifcplumb.export.drawing.plans import plans
from ifcplumb.export.drawing.schemes import schemes
from ifcplumb.export.drawing.sheet import Drawing
from ifcplumb.export.wording import Wording
from ifcplumb.topology.network import Network


def drawings(results: Results, network: Network, wording: Wording) -> list[Drawing]:
    """The storey plans, then each system's schemes and details. `network` is the one that `results` are of."""
    piping = Piping(results, network, axes_of(network.building))
    entries = entries_of(piping, wording)
    return [*plans(piping, entries, wording), *schemes(piping, entries, wording)]
