import doctest
import importlib
import json
import pkgutil
import subprocess
import sys

import ifcopenshell
import pytest
from kit import run, step

import ifcplumb
from ifcplumb import outputs
from ifcplumb.sample_models import apartment_house


def test_sample_then_size_then_check(tmp_path):
    sample = run("sample", "-o", tmp_path).stdout.strip()
    done = run("size", sample, cwd=tmp_path)
    assert done.returncode == 0
    assert sorted(path.name for path in (tmp_path / "house-ifcplumb").iterdir()) == [
        "house.ifc",
        "report.html",
        "results.json",
    ]
    assert run("check", sample, "-o", tmp_path / "checked").returncode == 0
    assert sorted(path.name for path in (tmp_path / "checked").iterdir()) == ["report.html", "results.json"]


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_check_exits_1_on_errors_and_the_summary_fits_a_screen(tmp_path, lang):
    tower = tmp_path / "tower.ifc"
    tower.write_bytes(apartment_house(17, 2).replace(b"'WC'", rb"'WC \X\1B[2J'"))
    (tmp_path / "ifcplumb.toml").write_text('[[consumers]]\nkind="office"\ncount=9000\n[supply]\nguaranteed_head_m=20')
    done = run("check", tower, "-o", tmp_path / "out", "--lang", lang)
    lines = done.stdout.splitlines()
    assert done.returncode == 1
    assert len(lines) <= 22
    assert max(map(len, lines)) < 80
    assert "\x1b" not in done.stdout
    assert run("size", tower, "-o", tmp_path / "out").returncode == 0


def test_outputs_that_a_run_did_not_rewrite_are_named_and_kept(tmp_path):
    model = ifcplumb.sample("architect", tmp_path)
    assert "earlier run" not in run("size", model, "--formats", "ifc,json,csv", cwd=tmp_path).stderr
    assert run("check", model, cwd=tmp_path).stderr.endswith(": values.csv, proposal.ifc, architect.ifc\n")
    assert (tmp_path / "architect-ifcplumb" / "proposal.ifc").exists()
    assert "earlier run" not in run("check", model, "-o", tmp_path).stderr  # the input is no leftover


def test_no_plumbing_is_no_error(tmp_path):
    (tmp_path / "shed.ifc").write_text(step(""))
    done = run("check", tmp_path / "shed.ifc", "-o", tmp_path / "out")
    written = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))
    assert (done.returncode, written["has_plumbing"], written["pipes"]) == (0, False, [])
    assert "No plumbing" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["size", "missing.ifc"], "missing.ifc: there is no such file"),
        (["size", "."], "this is a folder"),
        (["size", "house.ifc", "cut.ifc"], "cut.ifc: line"),
        (["size", "house.ifc", "--project", "house.ifc"], "house.ifc: line 1: not valid TOML"),
        (["size", "house.ifc", "--project", "none.toml"], "none.toml: there is no such file"),
        (["size", "house.ifc", "-o", "."], "house.ifc: this is an input"),
        (["size", "house.ifc", "-o", "new/.."], "house.ifc: this is an input"),
        (["size", "house.ifc", "-o", "house.ifc"], "this is a file"),
        (["size", "house.ifc", "--formats", "jsn"], "Did you mean 'json'"),
        (["size", "house.ifc", "--lang", "de"], "no language 'de'"),
        (["check", "house.ifc", "--formats", "ifc"], "check writes no IFC"),
        (["flows", "--consumer", "office"], "ID=COUNT"),
        (["flows", "--consumer", "ofice=3"], "Did you mean 'office'"),
        (["flows", "--consumer", "office=many"], "not a number"),
        (["list", "pumps"], "no table"),
        (["sample", "castle"], "no sample"),
        (["sample"], "exists already"),
    ],
)
def test_bad_input_exits_2_with_one_line_and_writes_nothing(house, arguments, message):
    (house.parent / "cut.ifc").write_bytes(house.read_bytes()[:9000])
    before = {path: path.read_bytes() for path in house.parent.iterdir()}
    done = run(*arguments, cwd=house.parent)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert message in done.stderr
    assert {path: path.read_bytes() for path in house.parent.iterdir()} == before


def test_a_failed_write_leaves_the_earlier_results(tmp_path):
    def failing():
        yield "half"
        raise OSError(28, "No space left on device")

    outputs.write_all(tmp_path, {"a": ["old"], "b": ["old"]})
    with pytest.raises(ifcplumb.InputError, match="b: cannot be written: No space"):
        outputs.write_all(tmp_path, {"a": ["new"], "b": failing()})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old", "b": "old"}


def test_flows_prints_the_demand():
    done = run("flows", "--consumer", "apartments-high-rise=109", "office=10,5", "--json")
    assert json.loads(done.stdout) == ifcplumb.to_dict(ifcplumb.flows({"apartments-high-rise": 109, "office": 10.5}))
    assert "2.17" in run("flows", "--consumer", "apartments-high-rise=109").stdout


@pytest.mark.parametrize(
    ("table", "ids"),
    [
        ("consumers", {"apartments-bath", "apartments-high-rise", "hotel-bath-75", "catering-dine-in", "office"}),
        ("fixtures", {"wc", "basin", "bath", "shower", "sink", "urinal", "bidet", "washing_machine"}),
        ("materials", {"steel-gost3262", "ppr-pn20", "pe100-sdr11", "cast-iron"}),
        (
            "rules",
            {"water-velocity", "static-head", "fixture-unconnected", "stack-size", "sewer-slope", "outlet-length"},
        ),
    ],
)
def test_list(table, ids):
    assert ids <= {row["id"] for row in json.loads(run("list", table, "--json").stdout)}
    assert ids <= {line.split()[0] for line in run("list", table).stdout.splitlines()}


@pytest.mark.parametrize("encoding", ["cp866", "cp1251", "ascii"])
def test_a_windows_console(house, encoding):
    env = {"PYTHONIOENCODING": encoding, "LANGUAGE": "ru_RU", "LC_ALL": ""}
    done = run("size", house, "-o", house.parent / "out", env=env)
    assert (done.returncode, "Приборов: 24" in done.stdout) == (0, encoding != "ascii")
    assert json.loads(run("list", "consumers", "--json", env=env).stdout)[0]["name"].startswith("Жилые")


def test_inspect_says_what_and_why(house):
    text, seen = run("inspect", house).stdout, json.loads(run("inspect", house, "--json").stdout)
    assert 'the name "Kitchen sink"' in text
    assert {joint["method"] for joint in seen["joints"]} == {"port"}
    assert len(seen["fixtures"]) == 24


def test_a_terminal_gets_a_progress_bar(house):
    pty = pytest.importorskip("pty", reason="needs a pseudo-terminal")
    import os

    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "ifcplumb", "size", house, "-o", house.parent / "out", "--lang", "en"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs, env=os.environ | {"TERM": "xterm"}):
        shown = b""
        while b"Written to" not in shown and b"Traceback" not in shown:
            shown += os.read(ours, 4096)
    assert b"Calculating" in shown


def test_an_open_model_is_left_untouched(house, tmp_path):
    model = ifcopenshell.open(house)
    before = model.to_string()
    assert ifcplumb.size(model, output=tmp_path / "out") == ifcplumb.size(str(house))
    assert model.to_string() == before
    assert ifcopenshell.open(tmp_path / "out" / "model.ifc").by_type("IfcPropertySet")


@pytest.mark.parametrize("arguments", [["--help"], ["flows", "--consumer", "office=3"]])
def test_light_commands_load_no_heavy_library(arguments):
    loaded = run(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr.split()
    assert "ifcplumb.cli" in loaded
    assert {"ifcopenshell", "scipy", "numpy", "networkx", "matplotlib"}.isdisjoint(loaded)


def test_the_examples_in_the_docstrings():
    package = importlib.import_module("ifcplumb.calc")
    names = [module.name for module in pkgutil.walk_packages(package.__path__, "ifcplumb.calc.")]
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(outcome.attempted for outcome in outcomes) > 8
    assert sum(outcome.failed for outcome in outcomes) == 0
