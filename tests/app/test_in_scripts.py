"""The library in a script or a notebook, and the IfcPatch recipe."""

import csv
import os
import subprocess
import sys

import ifcopenshell
import ifcopenshell.util.element
import ifcpatch
import kit
import networkx as nx
import pytest
from pytest import approx

import ifcplumb
from ifcplumb.sample_models import Export, apartment_house


def our_sets(model):
    found = {}
    for element in model.by_type("IfcObjectDefinition"):
        for name, own in ifcopenshell.util.element.get_psets(element).items():
            if name.startswith("IfcPlumb_"):
                found[element.GlobalId, name] = own | {"id": model.by_id(own["id"]).GlobalId}
    return found


@pytest.mark.parametrize("export", [Export(), Export(schema="IFC2X3", units="ft")], ids=["IFC4", "IFC2X3"])
def test_in_place_gives_what_the_enriched_copy_holds(export):
    content = apartment_house(2, 1, export)
    model = ifcopenshell.file.from_string(content.decode())
    ifcplumb.size(model, project=kit.residents(900), in_place=True, lang="ru")
    ifcplumb.size(model, in_place=True, lang="ru")
    copy = ifcopenshell.file.from_string(kit.enrich(content, lang="ru").decode())
    assert len(our_sets(copy)) > 40
    assert our_sets(model) == our_sets(copy)
    assert len(list(model)) <= len(list(copy)) + 20


def test_a_run_that_fails_leaves_the_open_model_alone(house):
    model = ifcopenshell.open(house)
    before = model.to_string()
    with pytest.raises(ifcplumb.InputError):
        ifcplumb.size(model, project={"consumers": [{"kind": "office", "count": 5, "storeys": "Attic"}]}, in_place=True)
    assert model.to_string() == before
    with pytest.raises(ifcplumb.InputError, match="never written to"):
        ifcplumb.size(house, in_place=True)


def test_the_graph_leads_from_the_source_to_each_fixture_and_on_to_the_outlet(house, tmp_path):
    results, graph = ifcplumb.size(house, output=tmp_path / "out", formats="graphml"), ifcplumb.graph(house)
    inlet, outlets = results.supplies[0].path[0], {one.pipes[-1] for one in results.outlets}
    for fixture in results.fixtures:
        assert nx.has_path(graph, inlet, fixture.guid)
        assert outlets & nx.descendants(graph, fixture.guid)
    assert nx.is_directed_acyclic_graph(nx.subgraph_view(graph, filter_edge=lambda a, b: graph[a][b]["oriented"]))
    assert graph.nodes[inlet]["required_dn"] == kit.pipe(results, inlet).required.dn
    saved = nx.read_graphml(tmp_path / "out" / "network.graphml")
    assert (dict(saved.nodes(data=True)), set(saved.edges)) == (dict(graph.nodes(data=True)), set(graph.edges))


def test_results_show_as_tables_and_a_name_stays_text():
    results = kit.size(apartment_house(2, 1).replace(b"'Basin'", b"'<b>$x$ basin'"))
    page = results._repr_html_()
    assert "&lt;b&gt;<span>$</span>x" in page
    assert "<b>" not in page
    assert f"pipes ({len(results.pipes)})" in page
    assert "<td" in results.demand._repr_html_()
    assert [row["required_dn"] for row in ifcplumb.rows(results, "pipes")] == [one.required.dn for one in results.pipes]
    assert [row["name"] for row in ifcplumb.rows(results, "demand")] == ["total", "cold", "hot", "sewage"]
    with pytest.raises(ifcplumb.InputError, match="'pipes'"):
        ifcplumb.rows(results, "pipe")


@pytest.mark.parametrize(("lang", "delimiter", "point"), [("en", ",", "."), ("ru", ";", ",")])
def test_the_table_of_values(tmp_path, lang, delimiter, point):
    (path := tmp_path / "a.ifc").write_bytes(apartment_house(2, 1).replace(b"'Basin'", b"'=basin()'"))
    results = ifcplumb.size(path, output=tmp_path / "out", formats="csv", lang=lang)
    with (tmp_path / "out" / "values.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = {row["GlobalId"]: row for row in csv.DictReader(stream, delimiter=delimiter)}
    for pipe in results.pipes:
        assert int(rows[pipe.guid]["Pipe.RequiredDN"]) == pipe.required.dn
        assert float(rows[pipe.guid]["Pipe.DesignFlow [l/s]"].replace(point, ".")) == approx(pipe.flow_l_s, rel=1e-5)
    assert {rows[one.guid]["Name"] for one in results.fixtures if one.kind == "basin"} == {"'=basin()"}


@pytest.fixture
def recipes(tmp_path, monkeypatch):
    (path,) = ifcplumb.plugin("ifcpatch", tmp_path / "recipes")
    monkeypatch.setenv("IFCPATCH_RECIPE_DIR", str(path.parent))


def test_the_recipe_from_python(recipes, house, tmp_path):
    (project := tmp_path / "p.toml").write_text('[[consumers]]\nkind = "office"\ncount = 40\n')
    patched = ifcpatch.execute(
        {"file": ifcopenshell.open(house), "recipe": "SizePlumbing", "arguments": [str(project)]}
    )
    ifcpatch.write(patched, tmp_path / "out.ifc")
    sets = our_sets(ifcopenshell.open(tmp_path / "out.ifc"))
    assert [own["Consumers"] for (_, name), own in sets.items() if name == "IfcPlumb_Building"] == ["office=40"]


def patch(folder, *arguments):
    command = [sys.executable, "-m", "ifcpatch", "-i", "дом.ifc", "-o", "out.ifc", "-r", "SizePlumbing", *arguments]
    return subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", env=os.environ | {"PYTHONUTF8": "1"}
    )


def test_the_recipe_from_its_command_line_keeps_raw_cyrillic(recipes, tmp_path):
    content = apartment_house(2, 1).replace(b"'Basin'", "'Умывальник'".encode())
    (tmp_path / "дом.ifc").write_bytes(content)
    assert patch(tmp_path).returncode == 0
    assert (tmp_path / "out.ifc").read_bytes() == kit.enrich(content)
    assert patch(tmp_path, "-a", "-", "ru", "reports").returncode == 0
    assert (tmp_path / "reports" / "report.html").exists()
    refused = patch(tmp_path, "-a", "lost.toml")
    assert (refused.returncode, "lost.toml" in refused.stderr, "Traceback" in refused.stderr) == (2, True, False)
