"""The extension, installed from its zip into real Blender."""

import ast
import io
import json
import math
import os
import re
import shutil
import subprocess
import sysconfig
import tomllib
import zipfile
from importlib.metadata import version
from pathlib import Path
from string import Formatter

import pytest
from kit import size, step
from pytest import approx

import ifcplumb
from ifcplumb.plugins.blender_zip import extension_zip
from ifcplumb.sample_models import Export, apartment_house

SOURCE = Path(__file__).parents[2] / "app" / "plugins" / "blender"
SCENARIOS = Path(__file__).with_name("in_blender") / "scenarios.py"
ON_THE_MAP = Export(units="mm", origin=(412345.678, 6178901.234, 150.0), rotation_deg=30)


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "Дом № 1"
    path.mkdir()
    return path


@pytest.fixture
def in_blender(tmp_path, folder):
    python = os.environ.get("IFCPLUMB_BPY_PYTHON")
    if not python:
        pytest.skip("needs IFCPLUMB_BPY_PYTHON, the Python of an environment that has bpy")
    name, content = extension_zip()
    (tmp_path / name).write_bytes(content)
    (tmp_path / "blender").mkdir()
    command = shutil.which("ifcplumb", path=sysconfig.get_path("scripts"))
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment["BLENDER_USER_RESOURCES"] = str(tmp_path / "blender")

    def run(scenario):
        arguments = [python, SCENARIOS, scenario, tmp_path / name, folder, command]
        done = subprocess.run(arguments, env=environment, capture_output=True, encoding="utf-8", timeout=400)
        return done.stdout + done.stderr

    return run


def assert_passed(output):
    # Blender prints an exception in a callback or a handler, and goes on.
    assert "Traceback" not in output, output
    assert re.search("^passed ", output, re.MULTILINE), output


def test_the_house_and_a_proposed_layout(in_blender, folder):
    for name in ("house", "architect"):
        ifcplumb.sample(name, folder)
    assert_passed(in_blender("house"))


def test_bad_input_and_cancelling(in_blender, folder):
    (folder / "house.ifc").write_bytes(apartment_house(1, 1))
    (folder / "empty.ifc").write_text(step(""))
    assert_passed(in_blender("bad_input"))


def test_map_coordinates_alone_and_with_a_stand_in_for_bonsai(in_blender, folder):
    (folder / "map.ifc").write_bytes(apartment_house(2, 2, ON_THE_MAP))
    (folder / "paths.json").write_text(json.dumps({one.guid: one.path for one in size(apartment_house(2, 2)).pipes}))
    assert_passed(in_blender("with_bonsai_stand_in"))


def test_results_hold_centre_lines_to_a_millimetre():
    results = size(apartment_house(1, 1, ON_THE_MAP))
    for pipe in results.pipes:
        assert sum(map(math.dist, pipe.path, pipe.path[1:])) == approx(pipe.length_m, abs=0.002)
    for point in (*(pipe.path[0] for pipe in results.pipes), *(one.point for one in results.fixtures)):
        assert point == tuple(round(part, 3) for part in point) == approx(ON_THE_MAP.origin, abs=30)


def test_the_zip_holds_every_file_and_no_date():
    name, content = extension_zip()
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert archive.namelist() == sorted(path.name for path in SOURCE.iterdir() if path.is_file())
    assert {one.date_time for one in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
    assert tomllib.loads(archive.read("blender_manifest.toml").decode())["version"] == version("ifcplumb")
    assert name == f"ifcplumb-blender-{version('ifcplumb')}.zip"


def test_every_text_has_its_russian():
    """Blender from PyPI is built without translations, so the catalogue is held against the source."""
    russian, texts = json.loads((SOURCE / "ru.json").read_text(encoding="utf-8")), set()
    for path in SOURCE.glob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        constants = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
        texts |= {one for one in constants if isinstance(one, str)}
    worded = {one for one in texts if re.match(r"[A-Z][a-z]+( |,|:|$)|\S+ \S+ \S", one)}
    assert worded - set(russian) == {"English", "Operator", "Scripts"}
    assert set(russian) - texts == set()
    for english, translated in russian.items():
        names = [{name for _, name, _, _ in Formatter().parse(one) if name} for one in (english, translated)]
        assert names[0] == names[1], english
