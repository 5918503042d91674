from types import FunctionType

import numba
import numpy as np

from tccfem.compiled import compiling, is_compiling, loop
from tccfem.compiled.lanes import any_above, by_beam, fetch, if_above, inlets, lane_array, larger


@loop
def every_operation(sources, store, own, found):
    for group in range(len(found)):
        fetch(sources, store, group)
        total = 0.0
        for place in range(len(own)):
            total += abs(-own[place]) * 3.0
        found[group, 0] = larger(total, 7.0) / own[0] - if_above(own[1], 0.0, 1.0, own[2])
        found[group, 1] = 1.0 if any_above(own[0], 50.0) else 0.0


def test_lanes_give_the_bits_of_numpy_compiled_or_not():
    a = np.random.default_rng(0).normal(size=(3, 21)).T
    a[-1, 0] = 100
    expected = np.maximum((abs(a) * 3).sum(axis=1), 7) / a[:, 0] - np.where(a[:, 1] > 0, 1, a[:, 2])
    for run in (every_operation, every_operation.__wrapped__):
        (sources, store, (own,)), found = inlets([a]), lane_array(2, 2)
        run(sources, store, own, found)
        assert by_beam(found, 21).tolist() == [expected.tolist(), [0] * 16 + [1] * 5]


def test_a_loop_runs_where_its_code_cannot_be_kept(monkeypatch):
    def no_folder(*_):
        raise RuntimeError("cannot cache function: no locator available")

    @loop
    def doubled(values):
        values[0] *= 2

    monkeypatch.setattr(numba.core.dispatcher.Dispatcher, "enable_caching", no_folder)
    doubled(values := np.ones(1))
    assert values == 2


def test_nothing_is_compiled_unless_a_study_asks():
    with compiling():
        assert is_compiling()
    assert not is_compiling()


FACTOR = 2.0


def scaled(values):
    values[0] *= FACTOR


def test_stored_code_is_not_used_once_a_constant_has_changed(monkeypatch, tmp_path):
    """numba builds a constant into the code, and would not see it change in another file."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    for factor in (2.0, 3.0):
        monkeypatch.setitem(globals(), "FACTOR", factor)
        anew = FunctionType(scaled.__code__, globals())  # as in the next process
        loop(anew)(values := np.ones(1))
        assert values == factor
