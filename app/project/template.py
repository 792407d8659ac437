"""The project file that `init` writes.

Every key is commented out, so that a guess stays listed as an assumption until the engineer confirms it.
"""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator

import tomlkit

from ifcplumb.calc.codes.shelf import EDITIONS
from ifcplumb.calc.results import Results
from ifcplumb.export.inspection_text import product_name
from ifcplumb.export.plain_text import plain
from ifcplumb.export.wording import Wording
from ifcplumb.topology.network import Network

_MOST_ENTRIES = 60


def project_template(network: Network, results: Results, words: Wording) -> str:
    return "\n".join(_lines(network, results, words)) + "\n"


def _quoted(text: str) -> str:
    return tomlkit.string(plain(text)).as_string()


def _explained(text: str) -> Iterator[str]:
    return ("## " + line for line in textwrap.wrap(plain(text), 110))


def _entries(pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    entries = {name: value for (name, value), _ in Counter(pairs).most_common() if name}
    return (f"# {_quoted(name)} = {_quoted(value)}" for name, value in list(entries.items())[:_MOST_ENTRIES])


def _lines(network: Network, results: Results, words: Wording) -> Iterator[str]:
    building = network.building

    def section(header: str, key: str, *assumed: str) -> Iterator[str]:
        yield ""
        yield from _explained(words(f"init.{key}"))
        for assumption in results.assumptions:
            if assumption.key in assumed:
                yield from _explained(words.message(assumption.reason))
        yield header

    yield from _explained(words("init.head"))
    yield f"code = {_quoted(results.code)}"
    yield from _explained(words("init.codes", codes=tuple(EDITIONS)))
    yield '# alpha = "step"'
    yield '# models = ["architecture.ifc", "plumbing.ifc"]'
    yield '# vocabulary = ["words.csv"]'
    groups = [(group.kind, group.count) for group in results.consumers] or [("apartments-bath", 100)]
    names = sorted({fixture.storey.building for fixture in building.fixtures if fixture.storey} - {""})
    for number, (kind, count) in enumerate(groups):
        yield from section("# [[consumers]]", "consumers", "consumers") if not number else ("", "# [[consumers]]")
        yield f"# kind = {_quoted(kind)}"
        yield f"# count = {count:g}"
        if len(names) == len(groups) > 1:
            yield f"# buildings = [{_quoted(names[number])}]"
        elif building.storeys:
            yield f"# storeys = [{', '.join(map(_quoted, dict.fromkeys(one.name for one in building.storeys)))}]"
    yield from section("[supply]", "supply", "supply.hot_water")
    yield f"# hot_water = {_quoted(results.hot_water.value)}"
    yield "# guaranteed_head_m = 30"
    yield "# velocity_m_s = 1.2"
    yield from ("# max_head_m = 45", "# flat_meters = true")
    yield from section("[circulation]", "circulation")
    yield from ("# supply_c = 60", "# insulation_mm = 10", "# scale_mm = 1")
    yield from section("[fire]", "fire")
    yield from ('# use = "dwelling"', "# jets = 2", "# hose_m = 20")
    yield from section("[pumps]", "pumps")
    yield from ("# duty = 2", "# standby = 1")
    yield from section("[tanks]", "tanks")
    yield '# propose = ["pneumatic"]'
    yield from section("[least_cost]", "least-cost")
    yield "# enabled = true"
    yield from section("[sewer]", "sewer")
    yield "# branch_angle_deg = 90"
    yield from section("[rain]", "rain")
    yield from ("# q20_l_s_ha = 80", "# n = 0.71", "# drain_l_s = 8", "# open_outlet = true")
    yield from ("# roof_area_m2 = 600", "# wall_area_m2 = 90", "# slope = 0.01")
    yield from section("[yard]", "yard")
    yield from ('# street_side = "north"', "# red_line_m = 5", "# street_depth_m = 4", "# street_dn = 300")
    yield from section("[layout]", "layout")
    yield from ("# propose = false", '# inlet_side = "north"', '# sewer_side = "south"', "# risers = [[6.2, 5.1]]")
    yield from section("[site]", "site")
    yield from ("# frost_depth_m = 1.5", "# ground_m = -0.15", '# special_ground = ["seismic"]')
    yield from section("[building]", "building", "building.storeys", "building.volume_m3", "building.corridor_length_m")
    yield from ("# roof_in_use = false", "# storeys = 17", "# volume_m3 = 21000", "# corridor_length_m = 8")
    yield from section("[materials]", "materials")
    for use, usual in (("water", "steel-gost3262"), ("sewer", "cast-iron")):
        is_sewer = use == "sewer"
        used = Counter(
            p.required.series
            for p in results.pipes
            if p.required and (p.system in ("waste", "vent", "rain")) == is_sewer
        )
        yield f"# {use} = {_quoted(max(used, key=used.__getitem__, default=usual))}"
    yield from section("[materials.pipes]", "pipe-materials")
    yield from _entries((name, "steel") for name in building.unknown_materials)
    yield from section("[elements]", "elements")
    unknown = [product_name(one.name) for one in building.left_out if one.is_unrecognised]
    unknown += [product_name(one.name) for one in building.fixtures if one.kind == "unknown"]
    yield from _entries((name, "basin") for name in unknown)
    known = [(product_name(one.name), one.kind.value) for one in building.fixtures if one.kind != "unknown"]
    if known:
        yield from _explained(words("init.recognised"))
        yield from _entries(known)
    yield from section("[systems]", "systems")
    unplaced = [product_name(pipe.name) for pipe in building.pipes if network.system_of(pipe) is None]
    yield from _entries((name, "cold") for name in (*building.unknown_systems, *unplaced))
    yield from section("[rooms]", "rooms")
    yield from _entries((space.name, "living") for space in building.spaces if space.kind is None)
    yield from section("[diameters]", "diameters")
    yield from _entries((product_name(pipe.name), "DN20") for pipe in building.pipes if not pipe.diameters.rough)
    yield from section("[joining]", "joining")
    yield "# tolerance_mm = 30"
    if misses := network.joining.near_misses[:_MOST_ENTRIES]:
        yield "# join = ["
        for miss in misses:
            first, second = miss.first.element, miss.second.element
            gap = words("inspect.miss", gap=miss.gap_m * 1000)
            yield f"#   [{_quoted(first.guid)}, {_quoted(second.guid)}],  # {gap}"
        yield "# ]"
    yield from section("[severities]", "severities")
    yield '# pipe-clash = "error"'
    yield from section("# [[waivers]]", "waivers")
    yield from ('# id = "vent-height-0a1b2c3d"', f"# reason = {_quoted(words('init.reason'))}")
    for finding in [one for one in results.findings if one.rule == "open-boundary"][:_MOST_ENTRIES]:
        yield ""
        yield from _explained(words.message(finding.message))
        yield from ("# [[boundaries]]", f"# element = {_quoted(finding.guids[0])}", "# fixtures = 8")
