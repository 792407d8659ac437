import pytest
from kit import COLD, HOT, STEEL, WASTE, residents
from pytest import approx
from scenes import Scene

from ifcplumb.sample_models import products, sketch
from ifcplumb.sample_models.products import CHECK_VALVE, PUMP, VALVE
from ifcplumb.topology.kinds import System

OFFICE = {"consumers": [{"kind": "office", "count": 20}]}


def house(storeys=3, taps=2, lacking=(), project=None, product=products.SINK):
    """An inlet, and two risers with a branch on each storey."""
    model = Scene(storeys)

    def run(kind, start, end):
        middle = tuple((3 * a + b) / 4 for a, b in zip(start, end, strict=True))
        model.run(COLD, STEEL[25], start, middle, end)
        if kind not in lacking:
            model.device(VALVE, middle)

    run("inlet", (0, -6, -1), (0, 0, -1))
    model.run(COLD, STEEL[25], (0, 0, -1), (10, 0, -1))
    for x in (0, 10):
        run("riser", (x, 0, -1), (x, 0, 0.3))
        for z in (3 * storey + 0.3 for storey in range(storeys)):
            model.run(COLD, STEEL[25], *([(x, 0, z - 3)] if z > 1 else []), (x, 0, z))
            run("branch", (x, 0, z), (x + 1, 0, z))
            model.run(COLD, STEEL[25], *((x + 1 + number, 0, z) for number in range(taps)))
            for along in range(x + 1, x + 1 + taps):
                model.run(COLD, STEEL[15], (along, 0, z), (along, 0, z + 0.4))
                model.tap((along, 0, z + 0.4), product)
    return model.judge("shut-off-valves", project or OFFICE)


def keys(judged):
    return [one.message.key.removeprefix("finding.no-valve-") for one in judged.findings]


def test_valves_where_the_code_asks():
    assert house().verdict == "passed"
    assert keys(house(lacking=["inlet"])) == ["inlet"]
    assert (keys(house(2, lacking=["riser"])), keys(house(3, lacking=["riser"]))) == ([], ["riser"])
    assert (keys(house(taps=4, lacking=["branch"])), keys(house(taps=5, lacking=["branch"]))) == ([], ["branch"])
    flats = house(lacking=["branch"], project=residents(20))
    assert (keys(flats), len(flats.only.guids)) == (["flat"], 6)


def test_a_model_with_no_valves_gets_one_note():
    judged = house(lacking=["inlet", "riser", "branch"], project=residents(20))
    assert (judged.only.severity, judged.unchecked) == ("info", ["unchecked.no-valves"])


def metered(system=COLD, bypass=None, meter=True, inlets=1):
    model = Scene()
    line = [(0, y, -1) for y in (-6, 0, 1, 2, 3, 5)]
    model.run(system, STEEL[25], *line, (0, 5, 0.7))
    model.tap((0, 5, 0.7), system=system)
    model.device(VALVE, line[2])
    if meter:
        model.device(products.meter(20), line[3])
    if bypass:
        model.run(system, STEEL[25], line[1], (1, 0, -1), (1, 2, -1), (1, 3, -1), line[4])
    if bypass == "valved":
        model.device(VALVE, (1, 2, -1))
    for x in (5,) * (inlets - 1 + (system is HOT)):
        model.inlet(x)
    return model.judge("meter-bypass")


def test_the_bypass_of_a_meter():
    assert metered(bypass="valved").verdict == metered(inlets=2).verdict == "passed"
    assert keys(metered()) == ["finding.no-bypass"]
    assert keys(metered(bypass="open")) == ["finding.open-bypass"]
    assert (keys(metered(HOT)), keys(metered(HOT, "valved"))) == ([], ["finding.hot-bypass"])
    assert metered(meter=False).unchecked == ["unchecked.no-inlet-meter"]


def pumped(*devices):
    model = Scene()
    line = [(0, y / 2, 0.3) for y in range(1, len(devices) + 1)]
    model.run(COLD, STEEL[25], (0, -6, -1), (0, 0, -1), (0, 0, 0.3), *line, (0, 5, 0.3), (0, 5, 0.7))
    model.tap((0, 5, 0.7))
    for device, place in zip(devices, line, strict=True):
        model.device(device, place)
    return model.judge("pump-valves")


@pytest.mark.parametrize(
    ("devices", "missing"),
    [
        ((VALVE, PUMP, CHECK_VALVE, VALVE), []),
        ((PUMP, CHECK_VALVE, VALVE), ["suction"]),
        ((VALVE, PUMP, VALVE), ["check"]),
        ((VALVE, CHECK_VALVE, PUMP, VALVE), ["check"]),
        ((VALVE, PUMP, CHECK_VALVE), ["delivery"]),
    ],
)
def test_the_valves_of_a_pump(devices, missing):
    named = [one.key for finding in pumped(*devices).findings for one in dict(finding.message.values)["missing"]]
    assert named == [f"pump-valve.{name}" for name in missing]


def test_a_pump_whose_valves_cannot_be_told():
    assert pumped(PUMP).unchecked == ["unchecked.no-valves"]
    assert pumped(VALVE, PUMP, VALVE, VALVE).unchecked == ["unchecked.valve-kinds"]


def sloped(*slopes):
    model = Scene()
    for number, slope in enumerate(slopes):
        model.run(COLD, STEEL[25], (0, number, 1), (10, number, 1 + 10 * slope))
    return model


def test_water_pipes_fall():
    assert sloped(0.002, -0.002).judge("water-slope").verdict == "passed"
    finding = sloped(0.002, 0.0019).judge("water-slope").only
    assert (finding.measured, finding.limit, finding.severity) == (approx(0.0019), 0.002, "warning")
    level = sloped(0, 0, 0).judge("water-slope").only
    assert (level.severity, len(level.guids)) == ("info", 3)


def mixer(first, second, **export):
    """The fixture's own ports are cold and hot, in this order."""
    model = Scene(**export)
    for x, system in ((0.0, first), (0.15, second)):
        model.run(system, STEEL[15], (x, -3, 0.3), (x, 0, 0.3), (x, 0, 0.7))
    model.tap((0.0, 0, 0.7), hot=(0.15, 0, 0.7))
    return model.judge("hot-cold-crossed")


def test_hot_and_cold_at_a_mixer():
    assert mixer(COLD, HOT).verdict == "passed"
    assert mixer(HOT, COLD).only.message.key == "finding.crossed"
    assert mixer(COLD, COLD).only.message.key == "finding.wrong-port"
    assert mixer(HOT, COLD, schema="IFC2X3").unchecked == ["unchecked.ports-untold"]


def butted(system, gap=0.0, **export):
    model = Scene(**export)
    model.run(COLD, STEEL[25], (-4, 0, 1), (0, 0, 1))
    model.run(system, STEEL[25], (gap, 0, 1), (4, 0, 1))
    return model


@pytest.mark.parametrize("ports", [True, False])
def test_drinking_water_is_joined_to_nothing_else(ports):
    assert butted(WASTE, ports=ports).judge("cross-connection").only.severity == "error"
    assert butted(System.HEATING, ports=ports).judge("cross-connection").only.severity == "warning"
    assert butted(WASTE, 0.006, ports=ports).judge("cross-connection").verdict == "passed"
    assert butted(HOT, 0.001, ports=ports).judge("hot-cold-crossed").only.message.key == "finding.hot-joins-cold"


@pytest.mark.parametrize(("name", "verdict"), [("В3", "failed"), ("Non-potable water", "failed"), ("В2", "passed")])
def test_cold_water_that_is_not_for_drinking(monkeypatch, name, verdict):
    monkeypatch.setitem(sketch._SYSTEMS, System.FIRE, (name, "DOMESTICCOLDWATER", (0, 0, 0, 0)))
    assert butted(System.FIRE).judge("cross-connection").verdict == verdict


def test_a_pipe_of_no_known_system_is_not_checked():
    model = butted(COLD)
    model.shapeless("IfcPipeSegment")
    assert model.judge("cross-connection").unchecked == ["unchecked.no-system"]


def test_hot_and_cold_joined_by_a_coupling_or_a_stop_valve():
    assert butted(HOT).judge("hot-cold-crossed").verdict == "failed"
    model = butted(HOT)
    model.device(VALVE, (0, 0, 1))
    assert model.judge("hot-cold-crossed").verdict == "failed"


@pytest.mark.parametrize(("valved", "missing"), [(True, []), (False, ["flat"])])
def test_flats_on_a_collector(valved, missing):
    model = Scene()
    model.run(COLD, STEEL[25], (0, -6, -1), (0, -1, -1), (0, 0, -1), (0, 0, 0.3), (4, 0, 0.3), (8, 0, 0.3))
    model.device(VALVE, (0, -1, -1))
    for x in (0, 4, 8):
        model.run(COLD, STEEL[15], *((x, y, 0.3) for y in (0, 1, 2, 3)))
        if valved:
            model.device(VALVE, (x, 1, 0.3))
        for y, product in ((2, products.BASIN), (3, products.SINK)):
            model.run(COLD, STEEL[15], (x, y, 0.3), (x, y, 0.7))
            model.tap((x, y, 0.7), product)
    assert keys(model.judge("shut-off-valves", residents(10))) == missing


@pytest.mark.parametrize("valved", [(0,), (4,), (0, 4)])
def test_each_of_two_inlets_has_its_valve(valved):
    model = Scene()
    model.shell()
    for x in (0, 4):
        model.run(COLD, STEEL[25], (x + 2, -6, -1), (x + 2, 1, -1), (x + 2, 2, -1), (4, 2, -1))
        if x in valved:
            model.device(VALVE, (x + 2, 1, -1))
    model.run(COLD, STEEL[25], (4, 2, -1), (4, 2, 0.7))
    model.tap((4, 2, 0.7))
    assert keys(model.judge("shut-off-valves")) == ["inlet"] * (2 - len(valved))
