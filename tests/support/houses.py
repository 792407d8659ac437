"""Architects' models of other plans than the sample's: flats on both sides of a corridor, in mirrored pairs."""

from ifcplumb.export.ifc_document import Document, Export
from ifcplumb.export.ifc_solids import Solids
from ifcplumb.sample_models import products
from ifcplumb.sample_models.sketch import Sketch

WIDTH, HEIGHT = 6.4, 2.7


def corridor_house(
    storeys=3, pairs=1, shift=lambda storey: 0.0, skip=(), shaft=False, fixtures=True, basement=False, **export
):
    """`shift` moves a storey's bathroom fixtures along their wall; `skip` names storeys with no fixtures."""
    document = Document("Corridor house", Export(**export))
    solids, sketch = Solids(document), Sketch(document)

    def room(floor, name, x0, y0, x1, y1):
        (x0, x1), (y0, y1) = sorted((x0, x1)), sorted((y0, y1))
        block = solids.block((x0 + 0.06, y0 + 0.06, 0.0), (x1 - 0.06, y1 - 0.06, 2.5))
        document.spatial(
            "IfcSpace",
            (floor.level_m, x0, y0),
            floor.entity,
            LongName=name,
            ObjectPlacement=document.placement(floor.placement, (0, 0, 0)),
            Representation=solids.shape([block]),
        )

    if basement:
        room(document.add_floor("B", -HEIGHT), "Basement", 0.0, -9.0, 2 * pairs * WIDTH, 9.0)
    for storey in range(storeys):
        floor = document.add_floor(f"L{storey}", storey * HEIGHT)
        room(floor, "Corridor", 0.0, -1.0, 2 * pairs * WIDTH, 1.0)
        for axis, dx, dy in ((WIDTH * (2 * i + 1), dx, dy) for i in range(pairs) for dx in (-1, 1) for dy in (-1, 1)):
            rooms = [
                ("Bathroom", 0.6 * shaft, 1.0, 3.4, 4.0),
                ("Kitchen", 0.0, 4.0, 3.4, 9.0),
                ("Hall", 3.4, 1.0, WIDTH, 4.0),
                ("Shop" if storey in skip else "Bedroom", 3.4, 4.0, WIDTH, 9.0),
                *[("Shaft", 0.0, 3.0, 0.6, 4.0)] * shaft,
            ]
            for name, x0, y0, x1, y1 in rooms:
                if storey not in skip or name not in ("Bathroom", "Kitchen"):
                    room(floor, name, axis + dx * x0, dy * y0, axis + dx * x1, dy * y1)
            places = [(products.WC, 1.0 + shift(storey), -1), (products.BASIN, 2.0 + shift(storey) / 2, -1)]
            places += [(products.BATH, 2.98, -1), (products.SINK, 1.4, 1)]
            for product, x, side in places if fixtures and storey not in skip else ():
                sketch.fixture(product, (axis + dx * x, dy * (4.0 + 0.06 * side), floor.level_m), {}, float(dy * side))
    sketch.write()
    return document.finish()
