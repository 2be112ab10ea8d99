"""The direct solver through `solve`: every lane of a block, the edges of the doubles, and large broadcasts."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import special

import wearout
from wearout.codegen.runtime import batches


def mixed_fleet(size):
    """Easy assets beside those that need the bracket or have no optimum, so that blocks hold all kinds."""
    random = np.random.default_rng(5)
    shape = np.where(random.random(size) < 0.8, 1 + 10 ** random.uniform(-1, 1.5, size), random.uniform(0.3, 1, size))
    return {"shape": shape, "scale": 10 ** random.uniform(-6, 9, size), "cf": 1 + 10 ** random.uniform(-1, 6, size)}


def test_weibull_batch_satisfies_the_condition_in_scipy(c_backend):
    fleet = mixed_fleet(3000)
    wearing = fleet["shape"] > 1
    shape, scale, cf = (column[wearing] for column in fleet.values())
    for backend in ("numpy", c_backend):
        best = wearout.solve("age", law="weibull", cp=1, **fleet, backend=backend)
        assert best.regime.tolist() == np.where(wearing, "interior", "never").tolist()
        age = best.optimum[wearing] / scale
        uptime = special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, age**shape)
        rate = shape * age ** (shape - 1)
        np.testing.assert_allclose(rate * uptime, 1 / (cf - 1) - np.expm1(-(age**shape)), rtol=5e-14)
        np.testing.assert_allclose(best.value[wearing], (cf - 1) * rate / scale, rtol=5e-14)


def test_gamma_batch_is_its_single_calls(c_backend):
    fleet = mixed_fleet(500)
    best = wearout.solve("age", law="gamma", cp=1, **fleet, backend=c_backend)
    rows = [dict(zip(fleet, row, strict=True)) for row in zip(*fleet.values(), strict=True)]
    singles = [wearout.solve("age", law="gamma", cp=1, **row, backend=c_backend) for row in rows]
    assert best.regime.tolist() == [one.regime for one in singles]
    assert set(best.regime[fleet["shape"] > 1]) == {"interior", "never"}
    np.testing.assert_allclose(best.optimum, [one.optimum for one in singles], rtol=1e-12)


def test_a_repeated_call_gives_the_same_bits():
    first, again = (wearout.solve("age", law="weibull", cf=7.3, cp=1.1, scale=3, shape=1.7) for _ in range(2))
    copy = pickle.loads(pickle.dumps(again))
    assert (first.optimum, first.value) == (again.optimum, again.value) == (copy.optimum, copy.value)


@pytest.mark.parametrize("shape", [(3, 50, 7), (2, 3, 130), (350, 1)])
def test_slabs_cover_a_broadcast(shape, monkeypatch):
    monkeypatch.setattr(batches, "_SLAB", 100)
    rows, columns = np.arange(shape[0]).reshape(-1, *[1] * (len(shape) - 1)) * 1e3, np.arange(float(shape[-1]))
    found = batches.run_broadcast(lambda flat: {"sum": sum(flat)}, [rows, columns, 0.5], shape)
    np.testing.assert_array_equal(found["sum"], np.broadcast_to(rows + columns + 0.5, shape), strict=True)


def test_a_grid_is_not_copied(c_backend):
    def solve(size):
        shape, cf = np.linspace(1.5, 6, size), np.linspace(5, 100, size)
        return wearout.solve("age", law="weibull", shape=shape[:, None], scale=1, cp=1, cf=cf, backend=c_backend)

    corner = solve(10).optimum[-1, 0]
    tracemalloc.start()
    best = solve(2000)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak - kept < 25e6
    assert best.optimum[-1, 0] == pytest.approx(corner, rel=1e-14)


def test_a_root_beyond_the_doubles_is_never():
    best = wearout.solve("downtime", law="gamma", shape=1.561, scale=2369000, theta=2667775000, tau=2225000)
    assert best.regime == "never"
    assert best.value == pytest.approx(2225000 / (2225000 + 2369000), rel=1e-14)


def test_a_minimum_that_overflows_is_undetermined():
    with pytest.raises(wearout.UndeterminedError):
        wearout.solve("age", law="weibull", shape=2, scale=1e-300, cp=1e-300, cf=1e300)
