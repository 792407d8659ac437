import numpy as np
import pytest
from scipy.spatial import KDTree

from ifcplumb.topology.neighbours import close_pairs, within


@pytest.mark.parametrize("origin", [0.0, -6e6])
@pytest.mark.parametrize("spread", [0.0, 0.05, 3.0, 1e5])
@pytest.mark.parametrize("spheres", [100, 600])
def test_the_grid_finds_what_a_k_d_tree_finds(origin, spread, spheres):
    random = np.random.default_rng(1)
    points = origin + random.normal(size=(300, 3)) * spread
    points[150:] = points[:150] + random.normal(size=(150, 3)) * 0.02
    centres = random.choice(points, spheres) + random.normal(size=(spheres, 3)) * 0.1
    radii = 10 ** random.uniform(-3, 2, spheres)
    tree = KDTree(points)
    expected = [
        (sphere, point) for sphere, found in enumerate(tree.query_ball_point(centres, radii)) for point in sorted(found)
    ]
    assert list(zip(*within(points, centres, radii), strict=True)) == expected != []
    assert list(zip(*close_pairs(points, 0.03), strict=True)) == sorted(tree.query_pairs(0.03)) != []


def test_no_points_have_no_neighbours():
    assert [len(one) for one in close_pairs(np.empty((0, 3)), 1.0)] == [0, 0]
