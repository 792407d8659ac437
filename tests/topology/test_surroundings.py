"""The geometry, against brute force and a general optimiser."""

import kit
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scenes import Scene
from scipy.optimize import minimize

from ifcplumb.ifc_import.geometry import shapes
from ifcplumb.topology.surroundings.distances import between_segments, box_triangles, encloses, to_triangles
from ifcplumb.topology.surroundings.index import BoxIndex, bounds_of

# A coarse grid makes parallel, touching and collapsed cases common.
points = st.tuples(*[st.integers(-3, 3)] * 3)
MAP = np.array([24525638.0, 6876915.0, 125.0])


def least_distance(first, second):
    """Between two convex hulls: a convex problem in the corners' weights."""
    corners, split = np.concatenate([first, -second]), len(first)
    sums = [
        {"type": "eq", "fun": lambda w, part=part: w[part].sum() - 1} for part in (slice(split), slice(split, None))
    ]
    start = np.concatenate([np.full(len(one), 1 / len(one)) for one in (first, second)])
    found = minimize(
        lambda w: (w @ corners) @ (w @ corners), start, bounds=[(0, 1)] * len(start), constraints=sums, tol=1e-14
    )
    return found.fun**0.5


@pytest.mark.parametrize(("measure", "corners"), [(between_segments, 2), (to_triangles, 3)])
@given(drawn=st.lists(points, min_size=5, max_size=5))
def test_the_least_distance(measure, corners, drawn):
    first, second = np.array(drawn[:2], dtype=float), np.array(drawn[2 : 2 + corners], dtype=float)
    here, there = measure(first[None] + MAP, second[None] + MAP)
    assert np.linalg.norm(here - there) == approx(least_distance(first, second), abs=1e-4)


@given(st.lists(st.tuples(points, points), max_size=12), st.lists(st.tuples(points, points), max_size=12))
def test_the_index_finds_each_pair_once(own, asked):
    own, asked = (bounds_of(np.array(one, dtype=float).reshape(-1, 2, 3) * 1.7 + MAP) for one in (own, asked))
    expected = [
        (i, j) for i, a in enumerate(asked) for j, b in enumerate(own) if (a[0] <= b[1]).all() and (b[0] <= a[1]).all()
    ]
    assert list(zip(*(one.tolist() for one in BoxIndex(own).pairs(asked)), strict=True)) == expected


@given(points)
def test_two_overlapping_boxes_enclose_their_union(point):
    centres = np.array([(0.0, 0, 0), (1, 0, 0)])
    triangles = box_triangles(centres, np.array([np.eye(3) * 1.5] * 2)).reshape(-1, 3, 3)
    assert encloses(triangles, np.array(point)) == any((np.abs(point - centre) < 1.5).all() for centre in centres)


def test_only_what_lies_near_the_plumbing_is_tessellated(monkeypatch):
    model, asked, original = Scene(), [], shapes.tessellated_element
    model.run(kit.COLD, kit.STEEL[25], (0, 0, 1), (4, 0, 1))
    for name, x, y, hole_y in (("pierced", 1, 0, 0), ("door apart", 2, 0, 2), ("far", 3, 9, 9)):
        hole = (x - 0.1, hole_y - 0.1, 0.9), (x + 0.3, hole_y + 0.1, 1.1)
        model.block("IfcWall", (x, y - 3, 0), (x + 0.2, y + 3, 2.8), name, holes=[hole])
    monkeypatch.setattr(
        shapes, "tessellated_element", lambda one, *rest: asked.append(one.Name) or original(one, *rest)
    )
    model.judge("structure-clash")
    assert asked == ["pierced"]


@pytest.mark.parametrize("has_rooms", [True, False])
def test_the_height_and_the_volume_of_a_building(has_rooms):
    """Three storeys of 3 m on a plan of 10 by 10 m, with the ground 1 m below the floor."""
    scene = Scene(3)
    scene.shell(bottom=0)
    scene.inlet(2)
    for level in (0, 3, 6):
        scene.tap((8, 8, level + 0.7))
        if has_rooms:
            scene.room("Office", (0.4, 0.4, level), (9.6, 9.6, level + 2.7))
    project = {"consumers": [{"kind": "office", "count": 30}], "site": {"ground_m": -1}, "layout": {"propose": False}}
    fire = scene.size(project | {"fire": {"use": "industrial"}}).fire
    assert (fire.height_m, fire.volume_m3) == (pytest.approx(9.7), pytest.approx(900, rel=0.02))
