import pytest
from kit import COLD, IRON, STEEL, WASTE, residents
from pytest import approx
from scenes import Scene

from ifcplumb.sample_models import products


def drain_at(model, name, z, y=2.0, height=2.8, slabs=True):
    """A level drain across the room of the middle storey, which is 4 m wide."""
    model.room("Basement", (0, 0, 0), (10, 10, 2.8))
    room = model.room(name, (2, 1, 3), (6, 4, 3 + height))
    model.room("Bathroom", (2, 1, 6), (6, 4, 8.8))
    for level in (3.0, 6.0) if slabs else ():
        model.slab(level)
    model.block("IfcWall", (0, 4, 3), (10, 4.3, 5.8))
    (pipe,) = model.run(WASTE, IRON[50], (1, y, z), (7, y, z))
    return (pipe, room), model.judge("sewer-in-room")


@pytest.mark.parametrize(
    ("name", "z", "y", "zone"),
    [
        ("Спальня", 5.79, 2.0, "ceiling"),
        ("Спальня", 5.81, 2.0, None),  # in the floor of the bathroom above
        ("Спальня", 3.1, 2.0, "room"),
        ("Спальня", 2.81, 2.0, "floor"),
        ("Спальня", 2.79, 2.0, None),  # under the basement's ceiling
        ("Спальня", 4.0, 4.29, "wall"),
        ("Спальня", 4.0, 4.31, None),
        ("Электрощитовая", 5.5, 2.0, "ceiling"),
        ("Kitchen", 5.5, 2.0, "ceiling"),
        ("Торговый зал", 5.5, 2.0, "ceiling"),
        ("Kitchen", 3.1, 2.0, None),
        ("Kitchen", 2.9, 2.0, None),
        ("Corridor", 5.5, 2.0, None),
    ],
)
def test_where_a_drain_may_run(scene, name, z, y, zone):
    guids, judged = drain_at(scene(3), name, z, y)
    if zone is None:
        assert judged.verdict == "passed"
    else:
        assert (judged.only.message.key, judged.only.guids) == (f"finding.sewer-in-{zone}", guids)
        assert (judged.only.measured, judged.only.location.space) == (
            approx(4.0, abs=0.2 if zone == "wall" else 0.05),
            name,
        )


@pytest.mark.parametrize("slabs", [True, False])
def test_a_suspended_ceiling_hides_nothing(slabs):
    assert drain_at(Scene(3), "Kitchen", 5.6, height=2.4, slabs=slabs)[1].verdict == "failed"


def test_rooms_of_no_known_use_and_no_rooms():
    assert drain_at(Scene(3), "204", 5.5)[1].unchecked == ["unchecked.unknown-rooms"]
    model = Scene()
    model.stack()
    assert model.judge("sewer-in-room").unchecked == ["unchecked.no-spaces"]


def through(name, shaft=False):
    model = Scene(4)
    for floor in range(4):
        model.room("Flat", (0, 0, 3 * floor), (10, 10, 3 * floor + 2.8))
        model.room("Bathroom" if not floor else name, (4, 4, 3 * floor), (7, 7, 3 * floor + 2.8))
    if shaft:
        model.room("Shaft", (4.8, 4.8, 0), (5.2, 5.2, 12))
    model.stack(top=12.5)
    return model.judge("sewer-in-room")


def test_a_stack_through_living_rooms_is_one_finding():
    assert len(through("Living room").only.guids) == 1 + 3
    assert through("Kitchen").verdict == through("Living room", shaft=True).verdict == "passed"


@pytest.mark.parametrize(("product", "verdict"), [(products.BASIN, "passed"), (products.WC, "failed")])
def test_a_wards_own_basin_may_drain(product, verdict):
    model = Scene()
    model.room("Палата", (5.5, 4, 0), (9, 7, 2.8))
    model.stack()
    model.run(WASTE, IRON[100], (5, 5, 0.1), (5, 6, 0.13), (7, 6, 0.2), (7, 6, 0.6))
    model.tap((7, 6, 0.6), product, WASTE)
    model.room("Toilet", (4, 4, 0), (6.2, 5.8, 2.8))
    assert model.judge("sewer-in-room").verdict == verdict


def pump_under(name, x=3.0):
    model = Scene(2)
    if name:
        model.room("Basement", (0, 0, 0), (10, 10, 2.8))
        model.room(name, (0, 0, 3), (5, 10, 5.8))
    model.run(COLD, STEEL[25], (x, -3, 0.5), (x, 2, 0.5), (x, 4, 0.5), (x, 4, 3.7))
    model.device(products.PUMP, (x, 2, 0.5))
    model.tap((x, 4, 3.7))
    return model.judge("pump-location", residents(10))


def test_no_pump_under_a_flat():
    assert pump_under("Bedroom", 5.0).only.severity == pump_under("Kitchen").only.severity == "error"
    assert pump_under("Bedroom", 5.3).verdict == pump_under("Stair").verdict == "passed"
    assert pump_under("17").unchecked == ["unchecked.unknown-rooms"]
    assert pump_under(None).unchecked == ["unchecked.no-spaces"]


FLOOR_DRAIN = products.FixtureProduct("Floor drain", "NOTDEFINED", (((0.0, 0.0, -0.1), (0.15, 0.15, 0.0)),))
URINAL = products.FixtureProduct("Urinal", "URINAL", (((0.0, 0.0, 0.5), (0.3, 0.3, 1.0)),))
SHOWER = products.FixtureProduct("Shower", "SHOWER", (((0.0, 0.0, 1.9), (0.2, 0.2, 2.1)),))


def washroom(fixtures, kind="office", name="Toilet"):
    model = Scene()
    if name:
        model.room(name, (0, 0, 0), (10, 4, 2.8))
    for number, product in enumerate(fixtures):
        model.fixture(product, (1.0 + number, 1.0, 0.0), {})
    return model.judge("floor-drains", {"consumers": [{"kind": kind, "count": 2}]})


@pytest.mark.parametrize(("product", "count"), [(products.WC, 3), (products.BASIN, 5), (URINAL, 4), (SHOWER, 1)])
def test_a_large_washroom_has_a_floor_drain(product, count):
    assert washroom([product] * (count - 1) + [products.SINK]).verdict == "not_applicable"
    assert washroom([product] * count).verdict == "failed"
    assert washroom([product] * count + [FLOOR_DRAIN]).verdict == "passed"
    assert washroom([product] * count, name=None).unchecked == ["unchecked.no-spaces"]


def test_bathrooms_and_refuse_chambers():
    bathroom = [products.WC, products.BATH, SHOWER]
    assert washroom(bathroom[:2], "hotel-bath-75").verdict == "failed"
    assert washroom(bathroom, "apartments-bath").verdict == "not_applicable"
    assert washroom([products.SINK], "apartments-bath", "Мусорокамера").verdict == "failed"


def test_floors_with_no_spaces_and_partitions_with_no_walls():
    model = Scene(2)
    model.room("Bathroom", (4, 4, 3), (7, 7, 5.8))
    model.stack(top=6.5, floors=(0, 1))
    assert model.judge("sewer-in-room").unchecked == ["unchecked.roomless-storeys"]
    model = Scene()
    model.room("Bedroom", (0, 0, 0), (4.9, 10, 2.8))
    model.room("Bathroom", (5.1, 0, 0), (10, 10, 2.8))
    model.stack()
    assert model.judge("sewer-in-room").unchecked == ["unchecked.no-walls"]
