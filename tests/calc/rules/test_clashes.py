import ifcopenshell
import kit
import pytest
from kit import COLD, HOT, IRON, STEEL, WASTE
from pytest import approx
from scenes import RISER_R, STACK_R, Scene

from ifcplumb.sample_models import products
from ifcplumb.sample_models.products import DeviceProduct, FixtureProduct
from ifcplumb.topology.kinds import System


def crossed(model, clear, system=HOT, floors=1):
    for floor in range(floors):
        model.run(COLD, STEEL[25], (0, 0, 1 + 3 * floor), (4, 0, 1 + 3 * floor))
        z = 1 + 3 * floor + 2 * RISER_R + clear
        model.run(system, STEEL[25], (2, -2, z), (2, 2, z))
    return model.judge("pipe-clash")


@pytest.mark.parametrize("system", [HOT, COLD, System.HEATING])
def test_pipes_may_touch_and_not_overlap(scene, system):
    assert crossed(scene(), -0.002, system).verdict == "passed"
    assert crossed(scene(), -0.004, system).only.measured == approx(-4, abs=0.01)


def test_a_clash_on_every_floor_is_one_finding():
    assert len(crossed(Scene(3), -0.02, floors=3).only.guids) == 6


def test_a_flat_end_beside_a_pipe_and_a_sharp_branch_are_no_clash():
    model = Scene(ports=False)
    model.run(WASTE, IRON[100], (0, 0, 1), (2, 0, 1))
    model.run(COLD, STEEL[25], (2.025, -1, 1), (2.025, 1, 1))
    model.run(WASTE, IRON[100], (5, 0, 0), (5, 0, 1), (5, 0, 3))
    model.run(WASTE, IRON[100], (5, 0, 1), (5.5, 0, 2))
    assert model.judge("pipe-clash").verdict == "passed"


def test_a_riser_through_a_bath():
    model = Scene(2)
    model.stack(top=6.5, floors=(0, 1))
    bath = model.fixture(products.BATH, (5.0, 4.2, 0.0), {})
    assert model.judge("pipe-clash").only.guids[1] == bath


def test_a_pipe_with_no_shape_is_not_checked():
    model = Scene()
    model.stack()
    model.shapeless("IfcPipeSegment")
    assert model.judge("pipe-clash").unchecked == ["unchecked.no-shape"]


def past(model, ifc_class, clear, **others):
    part = model.block(ifc_class, (2, RISER_R + clear, 0), (2.4, 0.5, 2.8), **others)
    (pipe,) = model.run(COLD, STEEL[25], (0, 0, 1), (4, 0, 1))
    return (pipe, part), model.judge("structure-clash")


@pytest.mark.parametrize(("ifc_class", "severity"), [("IfcColumn", "error"), ("IfcBeam", "warning")])
def test_a_pipe_may_touch_the_frame_and_not_enter_it(scene, ifc_class, severity):
    assert past(scene(), ifc_class, -0.002)[1].verdict == "passed"
    guids, judged = past(scene(), ifc_class, -0.004)
    assert (judged.only.guids, judged.only.severity, judged.only.measured) == (guids, severity, approx(-4, abs=0.01))


def test_an_opening_lets_a_pipe_through(scene):
    assert past(scene(), "IfcBeam", -0.3)[1].verdict == "failed"
    assert past(scene(), "IfcBeam", -0.3, holes=[((1.9, -0.05, 0.95), (2.5, 0.05, 1.05))])[1].verdict == "passed"


def test_a_pipe_wholly_inside_a_column():
    model = Scene()
    model.block("IfcColumn", (0, 0, 0), (0.6, 0.6, 3))
    model.run(COLD, STEEL[25], (0.3, 0.3, 1), (0.3, 0.3, 2))
    assert model.judge("structure-clash").verdict == "failed"


def test_no_frame_or_a_broken_one():
    assert past(Scene(), "IfcWall", -0.3)[1].unchecked == ["unchecked.no-frame"]
    model = Scene()
    model.shapeless("IfcColumn")
    assert past(model, "IfcColumn", 0.1)[1].unchecked == ["unchecked.broken-part"]


def by_wall(model, system, clear):
    if system is WASTE:
        model.stack(top=6.5, floors=(0, 1))
    else:
        model.run(COLD, STEEL[25], (5, 0, -1), (5, 5, -1), (5, 5, 3.7))
        model.tap((5, 5, 3.7))
    for level in (0, 3) if clear is not None else ():
        face = 5 + (STACK_R if system is WASTE else RISER_R) + clear
        model.block("IfcWall", (0, face, level), (10, face + 0.3, level + 2.8))
    return model.judge("riser-wall")


@pytest.mark.parametrize(("system", "limit"), [(COLD, 15), (WASTE, 20)])
def test_a_riser_stands_clear_of_the_wall(scene, system, limit):
    assert by_wall(scene(2), system, limit / 1000).verdict == "passed"
    finding = by_wall(scene(2), system, (limit - 1) / 1000).only
    assert (finding.measured, finding.limit, finding.unit) == (approx(limit - 1, abs=0.01), limit, "mm")


def test_a_riser_in_a_chase_or_with_no_walls():
    assert by_wall(Scene(2), WASTE, -0.03).only.measured == approx(-30)
    assert by_wall(Scene(2), WASTE, -0.12).verdict == by_wall(Scene(2), WASTE, -0.2).verdict == "passed"
    assert by_wall(Scene(2), WASTE, None).unchecked == ["unchecked.no-walls"]


def fire_valves(*heights, name="Fire valve", kind="HOSEREEL", body=0.1):
    model = Scene(2)
    model.run(COLD, STEEL[50], (0, 0, 0), *((0, 0, 3 + height) for height in sorted(heights)))
    for height in heights:
        model.run(COLD, STEEL[50], (0, 0, 3 + height), (0.6, 0, 3 + height))
        model.device(DeviceProduct(name, "IfcFireSuppressionTerminal", kind, 0.05, body), (0.6, 0, 3 + height))
    return model.judge("fire-valve-height")


@pytest.mark.parametrize(
    ("heights", "verdict"),
    [
        *(((1.30,), "passed"), ((1.40,), "passed"), ((1.29,), "failed"), ((1.41,), "failed"), ((1.0,), "failed")),
        *(((1.35, 1.0), "passed"), ((1.35, 0.99), "failed")),
    ],
)
def test_the_height_of_fire_valves(heights, verdict):
    assert fire_valves(*heights).verdict == verdict


def test_sprinklers_and_cabinets():
    assert fire_valves(2.6, name="Head", kind="SPRINKLER").verdict == "not_applicable"
    assert fire_valves(1.1, body=0.9).unchecked == ["unchecked.cabinet"]


def tank(model, kind="PREFORMED", wall=2.0, ceiling=1.5, floor=1.0, next_one=None):
    """A cube of 1 m, with its bottom at 1 m."""
    product = DeviceProduct("Unit", "IfcTank", kind, 0.5, 1.0)
    for x in (5.0, *([4.0 - next_one] if next_one else [])):
        model.run(COLD, STEEL[25], (x, 0, 1.5), (x, 5, 1.5))
        model.device(product, (x, 5, 1.5))
    if wall:
        model.block("IfcWall", (5.5 + wall, 0, 0), (5.7 + wall, 10, 4))
        model.slab(1 - floor)
        model.slab(2.2 + ceiling)
    return model.judge("tank-clearance")


@pytest.mark.parametrize(
    ("given", "key", "limit"),
    [
        ({}, "wall", 0.7),
        ({}, "ceiling", 0.6),
        ({"kind": "PRESSUREVESSEL"}, "wall", 0.6),
        ({"kind": "PRESSUREVESSEL"}, "ceiling", 0.6),
        ({"kind": "PRESSUREVESSEL"}, "next_one", 0.6),
    ],
)
def test_room_round_a_tank(scene, given, key, limit):
    assert tank(scene(), **given, **{key: limit}).verdict == "passed"
    finding = tank(scene(), **given, **{key: limit - 0.01}).only
    assert (finding.measured, finding.limit) == (approx(limit - 0.01, abs=1e-4), limit)


def test_a_tanks_room():
    assert tank(Scene(), ceiling=0.7, floor=0.5).verdict == "passed"
    assert tank(Scene(), ceiling=0.7, floor=0.49).only.measured == approx(2.19)
    assert tank(Scene(), wall=None).unchecked == ["unchecked.nothing-round"]


def test_a_wide_fixture_is_not_hit_at_its_edge():
    model = Scene(2)
    model.stack(top=6.5, floors=(0, 1))
    model.fixture(FixtureProduct("Bath", "BATH", (((-0.1, -0.1, 0.0), (0.6, 1.6, 0.6)),)), (5.0, 5.0, 0.0), {})
    assert model.judge("pipe-clash").findings == []


def test_a_beam_over_a_tank():
    model = Scene()
    model.block("IfcBeam", (0, 4.9, 2.2), (10, 5.1, 2.6))
    assert tank(model).only.measured == approx(0.2)


def test_a_shape_that_contains_itself_is_not_given_to_the_kernel(tmp_path):
    model = Scene()
    column = model.block("IfcColumn", (1.8, -0.2, 0), (2.2, 0.2, 2.8))
    model.run(COLD, STEEL[25], (0, 0, 1), (4, 0, 1))
    file = ifcopenshell.file.from_string(model.content.decode())
    body = file.by_guid(column).Representation.Representations[0]
    cut = file.createIfcBooleanResult("DIFFERENCE", body.Items[0], body.Items[0])
    cut.SecondOperand, body.Items = cut, [cut]
    file.write(str(tmp_path / "a.ifc"))
    assert kit.run("check", "a.ifc", "-o", "out", cwd=tmp_path).returncode in (0, 1)
    assert "no usable shape" in (tmp_path / "out" / "results.json").read_text(encoding="utf-8")
