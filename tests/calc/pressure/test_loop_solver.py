import numpy as np
import pytest
from grids import epanet, epanet_model, random_grid, solved
from pytest import approx

from ifcplumb.calc.hydraulics.friction import gradient, gradients
from ifcplumb.calc.hydraulics.loops import solve


def square_law(resistances):
    return lambda flows: (resistances * flows * np.abs(flows), 2 * resistances * np.abs(flows))


def test_the_two_loops_of_example_12():
    starts, ends = np.array([0, 0, 1, 1, 2]), np.array([1, 2, 2, 3, 3])
    found = solve(starts, ends, np.array([0, 0, 0, 10.0]), {0: 0.0}, square_law(np.array([1, 5, 1, 5, 1.0])))
    assert found.flows == approx(np.array([20, 10, 10, 10, 20]) / 3)
    assert found.heads[3] == approx(-100)


def test_the_friction_of_example_12():
    assert 1000 * gradient(38, 205, is_smooth=False) == approx(11.14, rel=0.01)


@pytest.mark.parametrize(
    ("seed", "pipes", "loops", "sources"), [(1, 12, 3, 1), (2, 60, 15, 2), (3, 400, 60, 1), (4, 900, 200, 3)]
)
def test_flows_and_heads_agree_with_epanet(tmp_path, seed, pipes, loops, sources):
    grid = random_grid(seed, pipes, loops, sources)
    shut = [pipes - 1] * (seed % 2)
    flows, heads = epanet(epanet_model(grid, shut), tmp_path)
    found = solved(grid, is_open=~np.isin(np.arange(pipes), shut))
    assert found.has_converged
    # EPANET's results are in single precision: 0.001 l/s and 0.1 mm are its noise.
    assert found.flows == approx(flows, rel=0.005, abs=1e-3)
    assert 200 - found.heads == approx(200 - heads, rel=0.005, abs=1e-4)


def test_the_vector_law_is_the_scalar_one_with_its_derivative():
    flows, bores = np.array([0.05, -0.3, 2.0, 0.3, -4.0]), np.array([14.7, 26.1, 26.1, 20.0, 32.6])
    is_smooth = np.array([False, False, False, True, True])
    friction, slopes = gradients(flows, bores, is_smooth)
    assert friction == approx(
        [np.sign(q) * gradient(abs(q), d, s) for q, d, s in zip(flows, bores, is_smooth, strict=True)]
    )
    assert slopes == approx((gradients(flows + 1e-7, bores, is_smooth)[0] - friction) / 1e-7, rel=1e-4)


def test_a_node_that_is_cut_off_has_no_head():
    law = square_law(np.ones(2))
    found = solve(np.array([0, 1]), np.array([1, 2]), np.array([0, 1, 1.0]), {0: 5.0}, law, np.array([True, False]))
    assert (found.cut_off.tolist(), found.flows.tolist(), found.heads[1]) == ([2], approx([1, 0]), approx(4))
    assert np.isnan(found.heads[2])


def test_valves_and_idle_pipes_do_not_make_it_singular():
    law = square_law(np.array([0, 1, 0, 1, 1.0]))
    found = solve(np.array([0, 1, 0, 2, 1]), np.array([1, 3, 2, 3, 2]), np.array([0, 0, 0, 2.0]), {0: 0.0}, law)
    assert (found.has_converged, found.heads[3], found.flows[1]) == (True, approx(-1), approx(1))


def test_a_law_with_no_solution_is_not_called_converged():
    def stepped(flows):
        return np.array([10.0 * (flows[0] > 0.5), 5.0]) + flows, np.ones(2)

    found = solve(np.array([0, 0]), np.array([1, 1]), np.array([0, 1.0]), {0: 0.0}, stepped)
    assert not found.has_converged
    assert found.residual_m > 1
