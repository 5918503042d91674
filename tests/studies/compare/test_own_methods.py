"""A user's own method: its claims, its map and its score."""

import json
import math
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import tccfem
from tccfem import InputError, NotApplicableError, compare, error_map, load_case, score, solve
from tccfem.studies.compare import error_map as maps
from tccfem.studies.compare.claims import claimed, name_of
from tests.beams import FLOOR


@pytest.fixture(autouse=True)
def coarse_and_in_a_new_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(maps, "POINTS", 4)


def peaks(beam, model="fe1d"):
    return {name: peak.value for name, peak in solve(beam, model).peaks.items()}


def times(beam, factor):
    return {"deflection": factor * peaks(beam)["deflection"]}


def gamma(beam):
    return peaks(beam, "gamma")


class Formula:
    def __call__(self, beam):
        return {"deflection": 1}


def test_names():
    methods = [times, gamma, lambda beam: {}, partial(times, factor=0.9), Formula()]
    names = ["times", "gamma (yours)", "your method", "times(factor=0.9)", "Formula"]
    assert [name_of(method) for method in methods] == names


@pytest.mark.parametrize("value", [-3, np.float32(3), np.array([-3.0])])
def test_a_peak_is_a_magnitude(value):
    assert claimed(lambda beam: {"deflection": value}, FLOOR, ["deflection"]) == {"deflection": 3}


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        (lambda beam: 1 / 0, "raised ZeroDivisionError: division by zero"),
        (lambda beam: replace(beam, length=-1), "raised InputError"),
        (lambda beam: None, "returned nothing"),
        (lambda beam: {}, "returned nothing"),
        (lambda beam: 11.2, "type float, and must return a dict"),
        (lambda beam: {"deflection": math.nan}, "returned nan"),
        (lambda beam: {"deflection": -math.inf}, "returned -inf"),
        (lambda beam: {"deflection": "11 mm"}, "type str"),
        (lambda beam: {"deflection": True}, "type bool"),
        (lambda beam: {"deflection": (-1) ** 0.5}, "type complex"),
        (lambda beam: {"deflection": np.ones(2)}, "type ndarray"),
        (lambda beam: {"deflexion": 1}, 'did you mean "deflection"'),
    ],
)
def test_a_faulty_function_is_told_the_cause_and_the_beam(method, cause):
    for study in (partial(score, count=2), lambda own: error_map(method=own)):
        with pytest.raises(InputError, match=rf"(?s){cause}.*span \d+ mm, slab .* on timber"):
            study(method)


def test_the_map_of_a_function_has_its_quantities_and_its_errors():
    found = error_map(FLOOR, method=partial(times, factor=0.9))
    assert list(found.errors["case"]) == ["deflection"]
    assert found.errors["case"]["deflection"] == pytest.approx(np.full((4, 4), -0.1))
    assert "times(factor=0.9)" in tccfem.plot(found).figure.get_suptitle()


def test_gamma_as_a_function_has_gammas_map_under_its_own_name():
    own, ours = error_map(FLOOR, method=gamma), error_map(FLOOR)
    for name in ("deflection", "connector_force"):
        assert own.errors["case"][name] == pytest.approx(ours.errors["case"][name], abs=1e-8)
    assert "The gamma method" not in own._repr_html_()
    with pytest.raises(InputError, match="cannot go with method"):
        error_map(FLOOR, model="gamma", method=gamma)


def test_a_map_is_empty_where_a_function_passes_and_stops_where_it_fails():
    def stiff_only(beam, error):
        if beam.connections[0].stiffness < 1000 or not beam.simply_supported:
            raise error("too soft")
        return {"deflection": 10}

    found = error_map(method=partial(stiff_only, error=NotApplicableError))
    assert list(found.errors) == ["uniform", "point", "third-points"] and len(found.notes) == 2
    known = np.isfinite(found.errors["uniform"]["deflection"])
    assert not known[:, 0].any() and known[:, -1].all()
    with pytest.raises(InputError, match=r"(?s)too soft.*changes it to stiffness 0\.5"):
        error_map(FLOOR, method=partial(stiff_only, error=InputError))


def test_the_statistics_of_known_errors():
    factors = iter([0.8, 0.98, None, 1.02, 1.4])

    def method(beam):
        assert not beam.batch
        if (factor := next(factors)) is None:
            raise NotApplicableError("not this one")
        return times(beam, factor) | {"tension:timber": peaks(beam)["tension:timber"]}

    found = score(method, count=5, worst=2)
    # By hand, for errors of -0.2, -0.02, 0.02 and 0.4: the mean square is 0.0502.
    assert vars(found.quantities["deflection"]) == pytest.approx(
        {
            "count": 4,
            "bias": 0.05,
            "scatter": math.sqrt(0.0502 - 0.05**2),
            "lowest": -0.2,
            "highest": 0.4,
            "within": 0.5,
            "unsafe": 0.25,
        }
    )
    assert found.quantities["tension:timber"].within == 1
    assert (found.within, found.unsafe, found.passed_on) == (0.5, 0.25, {"not this one": 1})
    assert [miss.error for miss in found.worst] == pytest.approx([0.4, -0.2])
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["judged"] == 4
    assert "not this one" in found._repr_html_()


def test_all_at_once_is_less_than_each_alone():
    order = iter([("deflection", "connector_force"), ("connector_force", "deflection")])

    def method(beam):
        (right, wrong), true = next(order), peaks(beam)
        return {right: true[right], wrong: 2 * true[wrong]}

    found = score(method, count=2)
    assert [own.within for own in found.quantities.values()] == [0.5, 0.5] and found.within == 0


@pytest.mark.parametrize(
    ("loading", "connectors"), [("point", "close"), ("two-spans", "wide"), ("cantilever", "close")]
)
def test_the_worst_files_give_the_same_errors_in_compare(loading, connectors):
    found = score("gamma", loading=loading, connectors=connectors, count=20, worst=3)
    for miss, path in zip(found.worst, found.write_worst("new/worst"), strict=True):
        errors = {v.quantity: v.error for v in compare(load_case(path)).verdicts}
        assert errors[miss.quantity] == pytest.approx(miss.error, abs=1e-7)


def test_no_file_is_replaced_in_silence():
    found, mine = score("gamma", count=3), Path("worst-2.toml")
    mine.write_text("mine")
    with pytest.raises(InputError, match=r"worst-2\.toml: exists"):
        found.write_worst(".")
    assert mine.read_text() == "mine" and not Path("worst-1.toml").exists()
    with pytest.raises(InputError, match="cannot be a folder"):
        found.write_worst(mine)
    found.write_worst(".", force=True)
    assert load_case(mine).title == found.worst[1].beam.title


def test_a_name_and_a_function_are_scored_on_the_same_floors():
    named, own = score("gamma", count=10), score(gamma, count=10)
    for name, tally in named.quantities.items():
        assert vars(own.quantities[name]) == pytest.approx(vars(tally))
    other = score("gamma", count=10, seed=1, quantities="deflection")
    assert list(other.quantities) == ["deflection"]
    assert other.quantities["deflection"].bias != named.quantities["deflection"].bias


@pytest.mark.parametrize("connectors", ["close", "wide"])
def test_the_connectors_are_as_asked(connectors):
    beams = [miss.beam for miss in score("gamma", connectors=connectors, count=30, worst=30).worst]
    close = [beam.connections[0].spacing <= 0.05 * beam.length for beam in beams]
    assert close == [connectors == "close"] * 30


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("gama", {}, 'did you mean "gamma"'),
        ("fe1d", {}, "is not a hand method"),
        (None, {}, "a function"),
        ("gamma", {"loading": "pont"}, "point"),
        ("gamma", {"connectors": "far"}, "wide"),
        ("gamma", {"count": 0}, "count"),
        ("gamma", {"tolerance": 5}, "between 0% and 100%"),
        ("gamma", {"quantities": ["tension:joist"]}, "tension:"),
        (Formula(), {"quantities": ["deflection", "connector_force"]}, "is not given by Formula"),
    ],
)
def test_bad_arguments(method, options, message):
    with pytest.raises(InputError, match=message):
        score(method, **{"count": 2} | options)


def test_a_method_that_applies_to_no_floor_gets_no_score():
    def never(beam):
        raise NotApplicableError("it is for bridges")

    with pytest.raises(NotApplicableError, match="none of the 2 floors: it is for bridges"):
        score(never, count=2)
    with pytest.raises(NotApplicableError, match="clamp"):
        score("corrected", loading="cantilever", count=2)
