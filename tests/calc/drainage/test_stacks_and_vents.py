import kit
import pytest
import scenes
from kit import IRON, WASTE

from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.drainage.stacks_by_size import BySize
from ifcplumb.sample_models import products

EDITION = load_edition("snip-1985")


@pytest.mark.parametrize(
    ("bore", "height", "printed"), [(50, 1, 1.6), (85, 3, 2.0), (100, 4, 1.8), (100, 4.3, 1.4), (150, 40, 0.9)]
)
def test_table_9(bore, height, printed):
    assert BySize(EDITION).unvented_l_s(bore, height) == printed


def test_a_plastic_stack_goes_by_its_bore():
    assert BySize(EDITION).vented_l_s(104.6, 100, 90) == 3.2
    assert BySize(EDITION).vented_l_s(46.4, 50, 90) == pytest.approx(0.8 * (46.4 / 50) ** 2)


@pytest.mark.parametrize(("rise", "angle", "printed"), [(0.0, 90, 3.2), (0.289, 60, 4.9), (0.5, 45, 5.5)])
@pytest.mark.parametrize("export", scenes.EXPORTS.values(), ids=scenes.EXPORTS)
def test_the_branch_angle_is_read_from_the_model(export, rise, angle, printed):
    scene = scenes.Scene(**export)
    scene.run(WASTE, IRON[100], (5, -4, -1.7), (5, 5, -1.5), (5, 5, -0.5), (5, 5, 3.5))
    scene.run(WASTE, IRON[100], (5, 5, -0.5), (5.5, 5, -0.49 + rise), (6.3, 5, -0.46 + rise), (6.3, 5, 0.35))
    scene.tap((6.3, 5, 0.35), products.WC, WASTE)
    (stack,) = [one for one in scene.size().risers if one.system == "waste"]
    assert (stack.branch_angle_deg, stack.capacity_l_s) == (angle, printed)


@pytest.mark.parametrize(("floors", "verdict"), [((0,), "passed"), ((0, 1, 2), "failed")])
def test_an_unvented_stack_is_judged_by_its_working_height(floors, verdict):
    """A WC discharges 1.6 l/s. Table 9 gives DN100 3.7 l/s at 2 m, and 0.7 l/s at 8 m."""
    scene = scenes.Scene(3)
    scene.stack(x=2, top=9.5)
    scene.stack(x=7, top=None, floors=floors, foot=-1.5)
    judged = scene.judge("stack-size")
    assert judged.verdict == verdict
    assert [(one.message.key, one.limit) for one in judged.findings] == [("finding.unvented", 0.7)] * (
        verdict == "failed"
    )


def shared_vent(pipe, rise):
    scene = scenes.Scene()
    for x in (2, 8):
        scene.stack(x=x, top=3.0)
    scene.run(WASTE, pipe, (2, 5, 3.0), (5, 5, 3.0 + rise), (8, 5, 3.0))
    (top,) = scene.run(WASTE, pipe, (5, 5, 3.0 + rise), (5, 5, 5))
    return scene, top


def test_a_shared_vent_is_sized_and_judged():
    scene, top = shared_vent(IRON[100], 0.04)
    assert kit.pipe(scene.size(), top).required.dn == 100
    assert (scene.judge("vent-size").verdict, scene.judge("vent-slope").verdict) == ("passed", "passed")
    assert {one.limit for one in shared_vent(IRON[50], 0.04)[0].judge("vent-size").findings} == {100}
    assert shared_vent(IRON[100], 0.0)[0].judge("vent-slope").only.limit == 0.01


@pytest.mark.parametrize(("fixtures", "dn"), [(120, 100), (121, 125), (301, 150), (1201, 200)])
def test_the_sizes_of_18_6(fixtures, dn):
    assert next(size for most, size in EDITION.shared_vents if fixtures <= most) == dn


def test_a_channel_is_chosen_or_judged():
    """0.2 m wide and 0.1 m deep, R is 0.05 m; Manning with n = 0.014 gives 0.97 m/s and 19.4 l/s at 0.01."""
    given = {"name": "A", "flow_l_s": 19.4, "width_m": 0.2, "height_m": 0.11, "slope": 0.01}
    results = kit.size(kit.Model().content, {"channels": [given, {"name": "B", "flow_l_s": 19.4}]})
    stated, chosen = results.channels
    assert stated.depth_m == pytest.approx(0.1, rel=0.03)
    assert [one.message.key for one in kit.findings(results, "channels")] == ["finding.channel-full"]
    assert chosen.filling <= 0.8
    assert chosen.velocity_m_s >= 0.7
