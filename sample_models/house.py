"""The parametric apartment house."""

from collections.abc import Callable
from functools import partial

from ifcplumb.export.ifc_document import Document, Export
from ifcplumb.sample_models.architecture import Architecture
from ifcplumb.sample_models.plumbing import draw_plumbing
from ifcplumb.sample_models.sketch import Sketch
from ifcplumb.sample_models.tower import draw_tower
from ifcplumb.topology.errors import InputError


def apartment_house(storeys: int = 5, flats: int = 2, export: Export | None = None, pipes: bool = True) -> bytes:
    """The IFC file of a house with `flats` flats on each storey, each with a WC, a basin, a bath and a sink."""
    return _house(storeys, flats, export, partial(draw_plumbing, with_pipes=pipes))


def tower_house(storeys: int = 17, flats: int = 3, export: Export | None = None) -> bytes:
    """The same house with two inlets, boosters, a ring main, regulators, circulation and a separate fire system."""
    return _house(storeys, flats, export, draw_tower)


def _house(storeys: int, flats: int, export: Export | None, draw: Callable[[Sketch, int, int], None]) -> bytes:
    if storeys < 1 or flats < 1:
        raise InputError("A house has at least one storey, and one flat on it.")
    document = Document("Apartment house", export or Export())
    Architecture(document, storeys, flats).write()
    sketch = Sketch(document)
    draw(sketch, storeys, flats)
    sketch.write()
    return document.finish()


def bundled_samples() -> dict[str, bytes]:
    return {"house.ifc": apartment_house(), "architect.ifc": apartment_house(pipes=False)}
