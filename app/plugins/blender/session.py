"""The one run or result that the panel shows. None of it is saved in the .blend file."""

from dataclasses import dataclass, field
from pathlib import Path

import bpy
import numpy as np

from . import bonsai_link, drawing, request, view
from .colours import Swatch
from .notice import Notice
from .process import Run, stamp
from .results import Finding, Results, Row, read_results
from .tubes import Floats

_WATCH_S, _IDLE_S = 0.25, 2.0


@dataclass
class State:
    action: str = "size"
    model: Path = Path()
    model_stamp: object = None
    is_outdated: bool = False
    run: Run | None = None
    notice: Notice | None = None
    results: Results | None = None
    legend: list[tuple[Swatch, int]] = field(default_factory=list)
    selected: list[int] = field(default_factory=list)
    marker: Floats | None = None  # measured as the tubes are
    is_shifted: bool = False


state = State()


def end_run() -> None:
    if state.run:
        state.run.cancel()
        state.run = None


def forget() -> None:
    global state
    end_run()
    state = State()
    if bpy.app.timers.is_registered(watch):
        bpy.app.timers.unregister(watch)
    for manager in bpy.data.window_managers:
        manager.ifcplumb.rows.clear()


def clear() -> None:
    forget()
    drawing.remove()
    view.redraw()


def begin(scene: bpy.types.Scene, action: str, as_saved: bool) -> bool:
    """Earlier results go first, so that they are never taken for those of a run that fails."""
    clear()
    state.action = action
    try:
        state.model = request.chosen_model(scene, as_saved)
        state.model_stamp = stamp(state.model)
        state.run = request.start(scene, action, state.model)
    except Notice as notice:
        state.notice = notice
        return False
    bpy.app.timers.register(watch, first_interval=_WATCH_S)
    return True


def watch() -> float | None:
    """Blender's timer. It waits for the run, and then for the model to be saved again."""
    if state.run and not state.run.is_running():
        run, state.run = state.run, None
        try:
            _present(read_results(run.finish()))
        except Notice as notice:
            state.notice = notice
    elif state.results:
        state.is_outdated = stamp(state.model) != state.model_stamp
        if not state.is_outdated:
            return _IDLE_S
    view.redraw()
    return _WATCH_S if state.run or (state.results and not state.is_outdated) else None


def _present(results: Results) -> None:
    listing = bpy.context.window_manager.ifcplumb
    listing.index = -1
    for finding in results.findings:
        listing.rows.add().name = finding.message
    state.results = results
    matrix = show()
    view.show_colours()
    # A Bonsai user is already looking at the model.
    if len(results.tubes.ends) and not bonsai_link.holds(state.model):
        view.zoom_to(view.in_scene(matrix, results.tubes.ends.reshape(-1, 3)))


def show() -> Floats:
    """Makes the scene agree with the results and the panel, and gives the drawing's matrix."""
    scene, results = bpy.context.scene, state.results
    if results is None:
        return np.eye(4)
    if not drawing.is_drawn(scene, results):
        drawing.build(scene, results)
    matrix, state.is_shifted = view.placement(results.tubes.origin, state.model)
    drawing.place(scene, matrix, None if state.marker is None else view.in_scene(matrix, state.marker))
    state.legend = drawing.paint(scene, results, state.selected)
    view.redraw()
    return matrix


def current_finding() -> Finding | None:
    index = bpy.context.window_manager.ifcplumb.index
    return state.results.findings[index] if state.results and 0 <= index < len(state.results.findings) else None


def go_to_finding() -> bool:
    """False if it concerns the whole building, and has no place."""
    results, finding = state.results, current_finding()
    if results is None or finding is None:
        return False
    state.selected = results.elements(finding.guids)
    state.marker = np.array(finding.point) - results.tubes.origin if finding.point else None
    matrix, objects = show(), bonsai_link.select(finding.guids)
    points = view.in_scene(matrix, results.tubes.points(state.selected) if state.marker is None else state.marker[None])
    if not len(points):
        points = np.array([one.matrix_world.translation for one in objects])
    if len(points):
        view.zoom_to(points)
    return bool(len(points))


def select_pipe(index: int) -> None:
    if state.results and index < len(state.results.pipes):
        state.selected, state.marker = [index], None
        show()
        bonsai_link.select([state.results.pipes[index]["guid"]])


def current_pipe() -> Row | None:
    """The active object of Bonsai; otherwise the pipe that was picked, or the first that a finding names."""
    if state.results is None:
        return None
    candidates = state.selected
    if guid := bonsai_link.active_guid():
        own = state.results.elements([guid])
        candidates = [index for index in own if index in state.selected] or own
    return next((state.results.pipes[index] for index in candidates if index < len(state.results.pipes)), None)


@bpy.app.handlers.persistent
def before_load(*_: object) -> None:
    forget()


@bpy.app.handlers.persistent
def after_undo(*_: object) -> None:
    """Undo may bring back an earlier run's drawing, or take this one away."""
    show()
