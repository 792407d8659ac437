"""Living with findings: their ids, waivers, severities and baselines."""

import json
import re
import runpy
from pathlib import Path

import ifcopenshell
import ifcopenshell.util.element
import kit
import pytest
from scenes import Scene

import ifcplumb

DOCS = Path(__file__).parents[3] / "docs"


def revision(heights=(0.1, 0.2), roof=True, **export):
    model = Scene(**export)
    if roof:
        model.slab(3.0, kind="ROOF")
    model.tops = [model.stack(2.0 + 4 * number, top=3 + height)[1] for number, height in enumerate(heights)]
    return model


def check(model, **options):
    with kit.saved(model if isinstance(model, bytes) else model.content) as paths:
        return ifcplumb.check(paths, **options)


def ids(results):
    return [one.id for one in kit.findings(results, "vent-height")]


def raised(model, by):
    """The same elements under a higher roof."""
    file = ifcopenshell.file.from_string(model.content.decode())
    file.by_type("IfcSlab")[0].Representation.Representations[0].Items[0].Depth += by
    return file.to_string().encode()


def test_an_id_outlives_the_value_the_export_and_other_findings():
    first = ids(check(revision(units="m")))
    assert len(set(first)) == 2
    assert ids(check(revision(units="ft", schema="IFC2X3", rotation_deg=15))) == first
    assert ids(check(raised(revision(units="m"), 0.05))) == first
    assert ids(check(revision((0.5, 0.2)))) == first[1:]


def test_ids_are_distinct_on_a_real_model(shared):
    found = [one.id for one in ifcplumb.check(shared / "models" / "renga_flat_vk.ifc").findings]
    assert len(set(found)) == len(found)
    assert all(re.fullmatch(r"[a-z-]+-[0-9a-f]{8}", one) for one in found)


def test_waivers():
    model = revision()
    first, second = ids(check(model))
    for waiver in ({"id": first.upper()}, {"rule": "vent-height", "elements": model.tops[0]}):
        results = check(model, project={"waivers": [waiver | {"reason": "Agreed"}]})
        assert (ids(results), [(one.id, one.waiver) for one in results.waived]) == ([second], [(first, "Agreed")])
    results = check(model, project={"waivers": {"rule": "Vent height", "reason": "Agreed"}})
    assert (results.count("error"), kit.verdict(results, "vent-height")) == (0, "waived")


def test_a_waiver_of_one_place_leaves_the_others():
    model = Scene()
    guids = [model.run(kit.COLD, kit.STEEL[25], (0, y, 1), (5, y, 1))[0] for y in range(3)]
    results = check(model, project={"waivers": [{"rule": "water-slope", "elements": guids[:1], "reason": "Short"}]})
    (left,), (waived,) = kit.findings(results, "water-slope"), results.waived
    assert (sorted(left.guids), waived.guids) == (sorted(guids[1:]), (guids[0],))
    assert left.id != waived.id


def test_a_waiver_that_matches_nothing_is_reported():
    results = check(revision(), project={"waivers": [{"id": "vent-height-00000000", "reason": "Old"}]})
    assert [one.message.key for one in kit.findings(results, "project-file")] == ["finding.idle-waiver"]


@pytest.mark.parametrize(
    ("project", "cause"),
    [
        ({"waivers": [{"rule": "vent-height"}]}, "reason is required"),
        ({"waivers": [{"rule": "vent-height", "reason": " "}]}, "reason"),
        ({"waivers": [{"reason": "x"}]}, "either the id"),
        ({"waivers": [{"id": "vent-height", "reason": "x"}]}, "is a rule"),
        ({"waivers": [{"rule": "vent-hieght", "reason": "x"}]}, "vent-height"),
        ({"severities": {"pipe-clsh": "error"}}, "pipe-clash"),
        ({"severities": {"pipe-clash": "fatal"}}, "'fatal' is not known"),
        ({"site": {"special_ground": "seismik"}}, "seismic"),
    ],
)
def test_bad_entries(project, cause):
    with pytest.raises(ifcplumb.InputError, match=cause):
        check(revision(), project=project)


def test_severities_decide_the_exit_code(tmp_path):
    (tmp_path / "a.ifc").write_bytes(revision().content)
    assert kit.run("check", "a.ifc", cwd=tmp_path).returncode == 1
    (tmp_path / "ifcplumb.toml").write_text('[severities]\nvent-height = "warning"\n')
    assert kit.run("check", "a.ifc", cwd=tmp_path).returncode == 0


@pytest.fixture
def baseline(tmp_path):
    return tmp_path / "out" / "results.json", ids(check(revision((0.1, 0.2, 0.5)), output=tmp_path / "out", lang="ru"))


def test_new_and_fixed(baseline):
    path, (first, second) = baseline
    results = check(revision((0.5, 0.2, 0.1)), baseline=path)
    assert [one.id for one in results.changes.fixed] == [first]
    assert second in results.changes.unchanged
    assert results.changes.new == tuple(one for one in ids(results) if one != second) != ()


def test_a_finding_that_lost_its_data_is_not_fixed(baseline):
    changes = check(revision((0.1, 0.2, 0.5), roof=False), baseline=baseline[0].parent).changes
    assert (changes.fixed, [one.id for one in changes.not_rechecked]) == ((), baseline[1])


def test_renewed_globalids_and_waivers_change_nothing(baseline):
    renewed = re.sub(rb"(=IFC\w+\(')(\d)([\w$])([\w$])", rb"\1\2\4\3", revision((0.1, 0.2, 0.5)).content)
    assert ids(check(renewed)) != baseline[1]
    changes = check(renewed, baseline=baseline[0], project={"waivers": {"rule": "cleanouts", "reason": "x"}}).changes
    assert (changes.new, changes.fixed) == ((), ())


def test_the_baseline_may_be_the_file_that_is_written(tmp_path, baseline):
    path, (first, _) = baseline
    path.write_text(path.read_text(encoding="utf-8"), encoding="utf-16")
    (tmp_path / "a.ifc").write_bytes(revision((0.5, 0.2, 0.5)).content)
    done = kit.run("check", tmp_path / "a.ifc", "--baseline", path, "-o", path.parent)
    assert (done.returncode, f"\n- {first}: Ст К1-1" in done.stdout) == (1, True)
    assert json.loads(path.read_text(encoding="utf-8"))["changes"]["fixed"][0]["id"] == first


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "not valid JSON"), ("[]", "not a results.json"), ('{"format_version": 99, "findings": []}', "later")],
)
def test_a_bad_baseline(tmp_path, text, cause):
    (tmp_path / "old.json").write_text(text)
    with pytest.raises(ifcplumb.InputError, match=f"old.json.*{cause}"):
        check(revision(), baseline=tmp_path / "old.json")


def test_every_element_of_a_finding_carries_it():
    model = Scene()
    column = model.block("IfcColumn", (4.8, 4.8, 0), (5.4, 5.4, 2.8))
    room = model.room("Bedroom", (4, 4, 0), (8, 8, 2.8))
    _, top = model.stack()
    enriched = ifcopenshell.file.from_string(kit.enrich(model.content, {"layout": {"propose": False}}).decode())
    sets = [
        ifcopenshell.util.element.get_pset(enriched.by_guid(one), "IfcPlumb_Findings") for one in (column, room, top)
    ]
    assert [one["Rules"] for one in sets] == ["structure-clash", "sewer-in-room", "structure-clash, sewer-in-room"]


def test_the_coverage_table_and_the_rules_agree():
    clauses, rules = ifcplumb.list_rows("clauses"), ifcplumb.list_rows("rules")
    assert {rule for row in clauses for rule in row["rules"]} <= {row["id"] for row in rules}
    assert all(row["rules"] for row in clauses if row["status"] == "checked")
    assert not any(row["rules"] or row["left"] for row in clauses if row["status"] in ("person", "none"))
    for rule in rules:
        if cited := re.fullmatch(r"SNiP 2.04.01-85\*, (\d+\.\d+)", rule["clause"]):
            assert cited[1] in rule["clauses"], rule["id"]


def test_the_coverage_table_has_every_clause(shared):
    text = (shared / "references" / "snip-2.04.01-85-building-water-and-sewer.txt").read_text(encoding="utf-8")
    printed = re.findall(r"(?m)^(\d{1,2}\.\d{1,2})\.\*? +[А-Я]", text[: text.index("ОСНОВНЫЕ БУКВЕННЫЕ")])
    assert [row["id"] for row in ifcplumb.list_rows("clauses") if row["id"] != "10.14"] == printed


def test_the_generated_pages_are_current():
    for name, page in runpy.run_path(str(DOCS / "write_rules.py"))["PAGES"].items():
        assert (DOCS / name).read_text(encoding="utf-8") == page()


def test_a_place_that_joins_a_finding_is_neither_unchanged_nor_waived(tmp_path):
    def flooded(count):
        model = Scene()
        model.stack()
        if count > 1:
            model.wc_on((5, 5, 0.1), -0.8)
        return model

    project = {"site": {"ground_m": 1.0}}
    (before,) = kit.findings(check(flooded(1), project=project, output=tmp_path), "below-manhole")
    results = check(flooded(2), project=project | {"waivers": {"id": before.id, "reason": "x"}}, baseline=tmp_path)
    assert results.changes.changed == tuple(one.id for one in kit.findings(results, "below-manhole")) != ()


def test_a_system_or_a_ground_that_is_left_out_is_not_fixed(tmp_path):
    model = revision()
    model.run(kit.COLD, kit.IRON[50], (0, 0, 1), (5, 0, 1))
    check(model, project={"site": {"special_ground": "seismic"}}, output=tmp_path)
    assert [one.rule for one in check(model, baseline=tmp_path).changes.not_rechecked] == ["ground-material"]
    assert check(revision(), baseline=tmp_path).changes.fixed == ()
