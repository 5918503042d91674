"""All that the API returns can be pickled and copied, as process pools and caches do."""

import copy
import marshal
import pickle
from dataclasses import replace

import pytest

import tccfem
from tccfem import Connection, example
from tests.made_once import validated

FLOOR, STAGED, TESTED = example("floor"), example("renovation"), example("karmazinova-220")
RETURNED = {
    "load_case": lambda: tccfem.load_case(STAGED),
    "at_state": lambda: tccfem.at_state(STAGED, "uls", "final"),
    "gamma": lambda: tccfem.solve(STAGED, "gamma"),
    "exact": lambda: tccfem.solve(FLOOR, "exact"),
    "fossetti": lambda: tccfem.solve(example("bars"), "fossetti"),
    "fe1d": lambda: tccfem.solve(example("glued-bars")),
    "fe2d": lambda: tccfem.solve(STAGED, "fe2d"),
    "fe3d": lambda: tccfem.solve(FLOOR, "fe3d"),
    "solve_nonlinear": lambda: tccfem.solve_nonlinear(example("floor-to-failure")),
    "compare": lambda: tccfem.compare(FLOOR),
    "check": lambda: tccfem.check(STAGED, "fe1d"),
    "capacity": lambda: tccfem.capacity(example("tajnik")),
    "layouts": lambda: tccfem.layouts([example("flat-strip")], failure=True),
    "modes": lambda: tccfem.modes(FLOOR),
    "push": lambda: tccfem.push(example("floor-to-failure"), steps=5),
    "push a strip": lambda: tccfem.push(example("strip-to-failure"), steps=5),
    "push in stages": lambda: tccfem.push(STAGED, steps=5),
    "creep": lambda: tccfem.creep(FLOOR, steps=12),
    "lab": lambda: tccfem.lab(TESTED, TESTED.with_suffix(".csv")),
    "sweep": lambda: tccfem.sweep(FLOOR, {"beam.span": "4m:6m:3"}),
    "scatter": lambda: tccfem.scatter([FLOOR], models="fe1d", samples=10),
    "error_map": lambda: tccfem.error_map(FLOOR),
    "score": lambda: tccfem.score(lambda beam: {"deflection": 10.0}, count=5),
    "optimize": lambda: tccfem.optimize(FLOOR, deflection="L/400", spacings=["120mm", "300mm"]),
    "validate": validated,
}


def pickled(subject):
    return pickle.loads(pickle.dumps(subject))


def told(subject):
    return subject._repr_html_(), hasattr(subject, "to_dict") and repr(subject.to_dict())


@pytest.mark.parametrize("name", RETURNED)
def test_a_copy_tells_the_same(name):
    subject = RETURNED[name]()
    fresh = [pickled(subject), copy.deepcopy(subject)]
    wanted = told(subject)
    # By now it has worked out, and kept, what it had put off.
    for other in (*fresh, pickled(subject), copy.deepcopy(subject)):
        assert told(other) == wanted


def test_a_pickled_notch_still_follows_its_description():
    beam = tccfem.load_case(FLOOR)
    notch = Connection(type="notch", depth=30, length=200, width=100, spacing=600)
    beam = pickled(replace(beam, connections=[notch]))
    narrower = replace(beam, connections=[replace(beam.connections[0], width=50)])
    # CEN/TS 19103 gives a notch's slip modulus per width.
    assert narrower.connections[0].stiffness == beam.connections[0].stiffness / 2


def test_an_error_comes_back_from_another_process_whole():
    with pytest.raises(tccfem.InputError) as caught:
        tccfem.solve(FLOOR, refine="fine")
    assert str(pickled(caught.value)) == 'refine = "fine": must be a whole number'


@pytest.mark.parametrize("study", ["solve", "compare", "check", "capacity", "modes", "creep"])
def test_plain_data_has_no_strings_of_our_own_types(study):
    """`marshal`, like a YAML writer, takes no subclass of str."""
    marshal.dumps(getattr(tccfem, study)(tccfem.example("renovation")).to_dict())
