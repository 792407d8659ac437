"""Runs inside Blender: `python scenarios.py SCENARIO ZIP FOLDER COMMAND`. A failed assertion is a failed test."""

import importlib
import json
import math
import os
import sys
import time
from pathlib import Path

import bonsai_stand_in
import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Vector
from recording import drawn, viewport

MODULE = "bl_ext.user_default.ifcplumb"
SCENARIO, ZIP, FOLDER, COMMAND = sys.argv[1], sys.argv[2], Path(sys.argv[3]), sys.argv[4]
ops = bpy.ops.ifcplumb

bpy.ops.extensions.package_install_files(filepath=ZIP, repo="user_default", enable_on_install=True)
session = importlib.import_module(f"{MODULE}.session")
preferences = bpy.context.preferences.addons[MODULE].preferences
preferences.command = COMMAND


def fields():
    return bpy.context.scene.ifcplumb


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def run(operator, **options):
    """With no window, Blender calls no timers."""
    assert operator(**options) == {"FINISHED"}, drawn()
    assert bpy.app.timers.is_registered(session.watch)
    until(lambda: (session.watch(), session.state.run is None)[1])


def written(name):
    return json.loads((FOLDER / f"{name}-ifcplumb" / "results.json").read_text(encoding="utf-8"))


def ours():
    blocks = (*bpy.data.objects, *bpy.data.meshes, *bpy.data.materials, *bpy.data.collections)
    return [one.name for one in blocks if one.name.startswith("ifcplumb")]


def colours(part="network"):
    """Each element's colour, from the faces that Blender holds."""
    mesh = bpy.data.objects[f"ifcplumb {part}"].data
    owners = mesh.attributes["ifcplumb_element"].data
    return {owners[face.index].value: mesh.materials[face.material_index].name[-6:] for face in mesh.polygons}


def middle_of(index):
    one = bpy.data.objects["ifcplumb network"]
    owners = one.data.attributes["ifcplumb_element"].data
    corners = {at for face in one.data.polygons if owners[face.index].value == index for at in face.vertices}
    return np.mean([one.matrix_world @ one.data.vertices[at].co for at in corners], axis=0)


def looked_at():
    return np.array(viewport()[0].spaces.active.region_3d.view_location)


def stand_in_command(body):
    path = FOLDER / "stand-in command"
    path.write_text(f"#!{sys.executable}\nimport json, os, subprocess, sys, time\n{body}\n", encoding="utf-8")
    path.chmod(0o755)
    preferences.command = str(path)


def house():
    fields().model = f'"{FOLDER / "house.ifc"}"'
    run(ops.size)
    pipes = written("house")["pipes"]
    assert written("house")["summary"] in drawn()
    assert len(colours()) == len(pipes) + len(written("house")["fixtures"])
    assert not bpy.data.objects["ifcplumb network"].data.validate()
    shown = colours()
    assert {shown[index] for index, one in enumerate(pipes) if one["system"] == "hot"} == {"e53528"}
    assert f"Cold water: {sum(one['system'] == 'cold' for one in pipes)}" in drawn("network")
    fields().colour_by = "required"
    slow = {index for index, one in enumerate(pipes) if (one["required"]["velocity_m_s"] or 1) <= 0.7}
    assert slow
    assert slow <= {index for index, colour in colours().items() if colour == "2f80ed"}
    assert "0.7 to 1.2 m/s" in drawn("network")
    assert "<show_proposal>" not in drawn()

    # With no window the view's matrix stays that of the default scene, so the click is on a pipe that it shows.
    area, region = viewport()
    bpy.context.view_layer.update()

    def on_screen(point):
        return location_3d_to_region_2d(region, area.spaces.active.region_3d, point, default=Vector((-1, -1)))

    middles = [on_screen(Vector(np.mean(one["path"], axis=0))) for one in pipes]
    at = min(middles, key=lambda one: (one - Vector((region.width / 2, region.height / 2))).length)
    assert ops.pick(at=(region.x + round(at.x), region.y + round(at.y))) == {"FINISHED"}
    (index,) = session.state.selected
    assert index == middles.index(at)
    assert np.allclose(middle_of(index), np.mean(pipes[index]["path"], axis=0), atol=1e-3)
    assert pipes[index]["guid"] in drawn("pipe")
    assert pipes[index]["required"]["size"] in drawn("pipe")
    assert colours()[index] == "00ffff"

    # The project's guaranteed head is far too high, so `check` exits with 1.
    (FOLDER / "напор.toml").write_text("[supply]\nguaranteed_head_m = 90\n")
    fields().project, fields().code, fields().colour_by = str(FOLDER / "напор.toml"), "sp30-2020", "status"
    preferences.language = "ru"
    run(ops.check)
    results = written("house")
    assert session.state.notice is None
    assert results["code"] == "sp30-2020"
    assert "Приборов" in drawn("main")
    rows = bpy.context.window_manager.ifcplumb.rows
    assert len(rows) == len(results["findings"]) + len(results["not_checked"])
    number, error = next((at, one) for at, one in enumerate(results["findings"]) if one["severity"] == "error")
    in_error = {guid for one in results["findings"] if one["severity"] == "error" for guid in one["guids"]}
    elements = [*results["pipes"], *results["fixtures"]]
    assert (
        {elements[at]["guid"] for at, colour in colours().items() if colour == "e53528"}
        == in_error & {one["guid"] for one in elements}
        != set()
    )
    bpy.context.window_manager.ifcplumb.index = number
    assert np.allclose(looked_at(), error["location"]["point"], atol=1e-3)
    assert np.allclose(bpy.data.objects["ifcplumb marker"].location, looked_at(), atol=1e-3)
    assert error["rule"] in drawn("findings")
    assert ops.zoom() == {"FINISHED"}
    nowhere = next(at for at, one in enumerate(results["not_checked"]) if not one["guids"])
    bpy.context.window_manager.ifcplumb.index = len(results["findings"]) + nowhere
    assert ops.zoom() == {"CANCELLED"}

    # Blender hands a file to the desktop's opener.
    opener = FOLDER / "xdg-open"
    opener.write_text('#!/bin/sh\nprintf %s "$1" > "$0.tmp" && mv "$0.tmp" "$0.log"\n')
    opener.chmod(0o755)
    os.environ["PATH"] = f"{FOLDER}{os.pathsep}{os.environ['PATH']}"
    assert ops.open_report() == {"FINISHED"}
    until((FOLDER / "xdg-open.log").exists)
    report = Path((FOLDER / "xdg-open.log").read_text(encoding="utf-8"))
    assert report == FOLDER / "house-ifcplumb" / "report.html"
    report.unlink()
    assert ops.open_report() == {"CANCELLED"}
    assert "is gone" in drawn("main")

    os.utime(FOLDER / "house.ifc", (0, 0))
    session.watch()
    assert "has changed since this run" in drawn("main")
    bpy.data.objects.remove(bpy.data.objects["ifcplumb network"])
    session.after_undo()
    assert len(colours()) > len(pipes)

    bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "scene.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(FOLDER / "scene.blend"))
    assert "from an earlier run" in drawn()
    assert not ops.zoom.poll()
    assert len(bpy.context.window_manager.ifcplumb.rows) == 0
    fields().model, fields().project, fields().code = "//architect.ifc", "", "project"
    run(ops.size)
    assert len(colours("proposal")) == len(written("architect")["pipes"]) > 100
    assert "<show_proposal>" in drawn()
    assert bpy.data.objects["ifcplumb proposal"].visible_get()
    fields().show_proposal = False
    assert not bpy.data.objects["ifcplumb proposal"].visible_get()
    ops.clear()
    assert ours() == []


def bad_input():
    assert ops.size() == {"CANCELLED"}
    assert "Choose an IFC file" in drawn()
    fields().model = str(FOLDER / "{нет}.ifc")
    assert ops.size() == {"CANCELLED"}
    assert "{нет}.ifc. Choose it again" in drawn()

    fields().model, os.environ["PATH"], os.environ["HOME"] = str(FOLDER / "house.ifc"), str(FOLDER), str(FOLDER)
    for given, advice in (("", "Install it"), (str(FOLDER), "Correct its path"), (fields().model, "cannot be started")):
        preferences.command = given
        assert ops.check() == {"CANCELLED"}
        assert advice in drawn()
        assert "<command>" in drawn()

    os.environ |= {"PATH": str(Path(COMMAND).parent), "PYTHONHOME": str(FOLDER), "PYTHONPATH": str(FOLDER)}
    (FOLDER / "typer.py").write_text("raise SystemExit(9)")
    preferences.command = ""
    run(ops.check)
    assert session.state.results, drawn()

    fields().model = str(FOLDER / "empty.ifc")
    run(ops.size)
    assert written("empty")["summary"] in drawn()
    assert colours() == {}
    fields().model = str(FOLDER / "house.ifc")

    # From here on a good results.json lies in the folder, and must not be shown.
    (FOLDER / "house.ifc").write_text("не модель", encoding="utf-8")
    preferences.language = "ru"
    run(ops.check)
    assert "Correct what it names below" in drawn()
    assert "Дом № 1/house.ifc" in drawn()
    assert (session.state.results, ours()) == (None, [])
    stand_in_command("print('x' * 10**6); print('y\\n' * 10**6, file=sys.stderr); raise MemoryError('мало памяти')")
    run(ops.check)
    assert "exit code 1" in drawn()
    assert "MemoryError: мало памяти" in drawn()
    assert session.state.results is None
    stand_in_command("open(sys.argv[-1] + '/results.json', 'w').write('{\"format_version\": 2}')")
    run(ops.size)
    assert "ifcplumb plugin blender" in drawn()

    def load():
        bpy.ops.wm.read_homefile()

    def disable():
        bpy.ops.preferences.addon_disable(module=MODULE)

    def is_alive(pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
        except OSError:
            return False

    mark = FOLDER / "pids"
    stand_in_command(
        "child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(200)'])\n"
        f"open({str(mark)!r}, 'w').write(f'{{os.getpid()}} {{child.pid}}'); child.wait()"
    )
    for stop in (ops.cancel, load, disable):
        mark.write_text("")
        fields().model = str(FOLDER / "house.ifc")
        assert ops.size() == {"FINISHED"}
        until(mark.read_text)
        assert all(map(is_alive, mark.read_text().split()))
        assert "<ifcplumb.cancel>" in drawn()
        assert not ops.check.poll()
        stop()
        until(lambda: not any(map(is_alive, mark.read_text().split())))
        assert not bpy.app.timers.is_registered(session.watch)
        assert stop in (load, disable) or "was cancelled" in drawn()
    assert not hasattr(bpy.types.Scene, "ifcplumb")
    assert not hasattr(bpy.types, "IFCPLUMB_PT_main")
    assert session.before_load not in bpy.app.handlers.load_pre
    bpy.ops.preferences.addon_enable(module=MODULE)
    assert "<ifcplumb.size>" in drawn()


def with_bonsai_stand_in():
    """`map.ifc` is `house.ifc` in millimetres, turned by 30 degrees and moved to map coordinates."""
    fields().model = str(FOLDER / "map.ifc")
    run(ops.check)
    pipes = written("map")["pipes"]
    index, pipe = next((at, one) for at, one in enumerate(pipes) if len(one["path"]) == 2)
    assert np.allclose(middle_of(index) + session.state.results.tubes.origin, np.mean(pipe["path"], axis=0), 0, 1e-3)
    assert "The scene's origin is the model's point" in drawn("network")

    bonsai_stand_in.enable(metres_in_unit=0.001)
    scene, fields().model = bpy.context.scene, ""
    assert ops.size() == {"CANCELLED"}
    assert "never been saved" in drawn()
    offset = scene.BIMGeoreferenceProperties
    offset.has_blender_offset = True
    offset.blender_offset_x, offset.blender_offset_y, offset.blender_offset_z = "412345678", "6178901234", "150000"
    offset.blender_x_axis_abscissa, offset.blender_x_axis_ordinate = str(math.sqrt(3) / 2), "0.5"
    scene.BIMProperties.ifc_file = str(FOLDER / "map.ifc")
    objects = {one["guid"]: bonsai_stand_in.add_object(one["guid"]) for one in pipes}
    for is_dirty, x in ((True, 0), (False, 1)):
        scene.BIMProperties.is_dirty, objects[pipe["guid"]].location.x = is_dirty, x
        assert ops.check() == {"CANCELLED"}
        assert "unsaved changes" in drawn()
    run(ops.check, as_saved=True)
    assert "Open in Bonsai: map.ifc" in drawn()
    at_home = json.loads((FOLDER / "paths.json").read_text())[pipe["guid"]]
    assert np.allclose(middle_of(index), np.mean(at_home, axis=0), 0, 2e-3)

    bpy.context.window_manager.ifcplumb.index = 0
    named = written("map")["findings"][0]["guids"]
    assert {one.name for one in bpy.context.selected_objects} == set(named) != set()
    assert np.abs(looked_at()).max() < 50
    bpy.context.view_layer.objects.active = objects[pipe["guid"]]
    assert pipe["guid"] in drawn("pipe")


globals()[SCENARIO]()
print("passed", SCENARIO)
