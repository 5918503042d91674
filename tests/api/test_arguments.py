"""Python callers get what they plainly mean, or an InputError that names what is wanted."""

import inspect
import json
import os
import pickle
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import tccfem
from tccfem import Beam, Connection, Design, InputError, Material, Part, UniformLoad, Zone, example
from tccfem.views.scene.options import ViewOptions

FLOOR = example("floor")
FUNCTIONS = {n: f for n in tccfem.__all__ if inspect.isfunction(f := getattr(tccfem, n))}
PARAMETERS = [
    (n, p)
    for n, f in FUNCTIONS.items()
    for p in inspect.signature(f).parameters.values()
    if p.kind is not p.VAR_KEYWORD
]
PARAMETERS += [("view", p) for p in inspect.signature(ViewOptions).parameters.values()][2:]
RESULT = tccfem.solve(FLOOR, "gamma")
C24 = Material(grade="C24")
JOIST = Part(name="joist", material=C24, width=100, height=200)
ITEMS = [
    tccfem.Project(),
    tccfem.LinearLoad(value=1.0, value_end=2.0),
    tccfem.TemperatureLoad(value=10.0),
    tccfem.MoistureLoad(value=0.03),
    C24,
    JOIST,
    Beam(length=4000, parts=[JOIST]),
    Connection(stiffness=1e4, spacing=200),
    Design(),
    Zone(spacing=100),
    UniformLoad(value=1, category="A"),
    tccfem.Fire(duration=60.0),
    tccfem.Floor(beams=3),
    tccfem.Foschi(force=1e4),
    tccfem.PointLoad(value=1, at=100),
    tccfem.Reinforcement(name="strip", part="joist", material=C24, width=50, height=2),
    tccfem.Prop(at=100),
    tccfem.Damage(part="joist", start=0, end=100),
    tccfem.NotchedEnd(depth=20, distance=50),
    tccfem.SagFill(),
    tccfem.SelfWeight(),
    tccfem.StrainLoad(part="joist", value=1e-4),
    tccfem.Support(at=0),
]


def call(name, /, **changes):
    required = {
        "beam": FLOOR,
        "beams": [FLOOR],
        "case": FLOOR,
        "path": FLOOR,
        "subject": FLOOR,
        "result": RESULT,
        "name": "floor",
        "method": "gamma",
        "out": "out.html",
        "table": "readings.csv",
    }
    parameters = inspect.signature(FUNCTIONS[name]).parameters.values()
    parameters = [p for p in parameters if p.kind is not p.VAR_KEYWORD]
    given = {p.name: required[p.name] for p in parameters if p.default is p.empty}
    return FUNCTIONS[name](**given | changes)


@pytest.mark.parametrize(("name", "parameter"), PARAMETERS, ids=lambda p: getattr(p, "name", p))
def test_every_argument_refuses_a_wrong_type_by_name(name, parameter):
    wrong = [object()]
    if parameter.annotation is bool:
        wrong += ["perhaps", 2, [True]]
    if parameter.annotation in (int, int | None):
        wrong += [2.5, "many", True, float("nan"), np.array([1, 2])]
    if parameter.annotation in (float, float | None):
        wrong += ["5%", True, np.array([0.1, 0.2])]
    for value in wrong:
        with pytest.raises(InputError, match=rf"^{parameter.name}\b.*must be|has no plot"):
            call(name, **{parameter.name: value})


@pytest.mark.parametrize("item", ITEMS, ids=lambda item: type(item).__name__)
def test_every_field_refuses_a_wrong_type_by_name(item):
    for field in fields(item):
        with pytest.raises(InputError, match=rf"^{field.name}\b.*must be"):
            replace(item, **{field.name: object()})


def test_no_class_that_describes_a_beam_is_left_out_above():
    described = {c for n in tccfem.__all__ if is_dataclass(c := getattr(tccfem, n))}
    assert described - {tccfem.Result} == {type(item) for item in ITEMS}


@pytest.mark.parametrize(
    ("name", "path"),
    [
        *((name, FLOOR) for name in ("solve", "compare", "check", "modes", "solve_nonlinear")),
        ("solve", str(FLOOR)),
        ("modes", os.fsencode(FLOOR)),
    ],
)
def test_a_case_file_stands_for_its_beam(name, path):
    function = FUNCTIONS[name]
    assert function(path).to_dict() == function(tccfem.load_case(FLOOR)).to_dict()


def test_layouts_without_names():
    strip = tccfem.load_case(example("flat-strip"))

    def names(beams):
        return [row.name for row in tccfem.layouts(beams).rows[1:]]

    assert names([strip]) == names(example("flat-strip")) == ["flat-strip"]
    assert names([strip, strip]) == ["layout 1", "layout 2"]
    assert names(replace(strip, title=title) for title in "AB") == ["A", "B"]


def test_a_beam_is_viewed_as_the_command_views_it(run):
    run("view", FLOOR, "--set", "beam.span=2m", "--out", "command.html")
    tccfem.view(tccfem.load_case(FLOOR, {"beam.span": "2m"}), "python.html")
    assert Path("python.html").read_bytes() == Path("command.html").read_bytes()


@pytest.mark.parametrize("no", ["false", " False ", "no", 0, np.False_, np.array(False)])
def test_every_way_to_say_no(no):
    assert Connection(stiffness=1e4, spacing=200, rigid=no).rigid is False
    assert Design(vibration=no).vibration is False
    assert tccfem.solve(FLOOR, shear=no).peaks == tccfem.solve(FLOOR, shear=False).peaks
    with pytest.raises(InputError, match="exactly one of stiffness"):
        Connection(rigid=no)


def test_shrinkage_is_a_switch_or_a_strain():
    given = (np.True_, "false", np.float32(-0.0005), 0)
    assert [repr(Design(shrinkage=value).shrinkage)[:7] for value in given] == [
        *("True", "False", "-0.0005", "0")
    ]


@pytest.mark.parametrize("five", [np.int64(5), np.uint8(5), 5.0, np.float32(5), "5", np.array(5)])
def test_every_way_to_give_a_whole_number(five):
    case = example("floor-to-failure")
    assert tccfem.push(case, steps=five, up_to=0.5).factors == pytest.approx(np.arange(6) / 10)
    assert len(tccfem.modes(FLOOR, five).shapes) == 5


def test_numbers_of_numpy_and_fractions_reach_the_json():
    part = replace(JOIST, width=np.int32(100), height=np.float32(200))
    beam = Beam(length=np.int64(4000), parts=part, loads=UniformLoad(value=Fraction(3, 2)))
    data = json.loads(json.dumps(tccfem.solve(beam, shear=False).to_dict()))
    # 5 q L⁴ / 384 E I, with E = 11000 MPa for C24 by EN 338.
    by_hand = 5 * 1.5 * 4000**4 / (384 * 11000 * 100 * 200**3 / 12)
    assert data["peaks"]["deflection"]["value"] == pytest.approx(by_hand)


def test_lists_of_any_kind():
    connection = Connection(stiffness=1e4, positions=(100 * n for n in (1, 2)))
    assert connection.positions == (100, 200)
    assert Connection(stiffness=1e4, zones=Zone(spacing=100)).zones == (Zone(spacing=100),)
    assert Beam(length=4000, parts=[JOIST], loads=None).loads == ()
    with pytest.raises(InputError, match=r"zones.2 = 200: must be a Zone"):
        Connection(stiffness=1e4, zones=[Zone(spacing=100), 200])


def test_changes_may_come_from_numpy():
    beam = tccfem.load_case(
        FLOOR, {"design.service_class": np.int64(2), "design.vibration": np.False_}
    )
    assert (beam.design.service_class, beam.design.vibration) == (2, False)


def test_a_stiffness_that_is_taken_away_is_derived_again():
    beam = tccfem.load_case(example("renovation"))
    again = replace(beam, connections=[replace(beam.connections[0], stiffness=None)])
    assert again.connections[0].stiffness == beam.connections[0].stiffness


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_shows_its_own_signature_and_can_go_to_another_process(name):
    function = FUNCTIONS[name]
    own = inspect.unwrap(function)
    assert inspect.signature(function) == inspect.signature(own)
    assert (function.__name__, function.__doc__) == (name, own.__doc__)
    assert pickle.loads(pickle.dumps(function)) is function


@pytest.mark.parametrize("refine", ["2", 2.0])
def test_a_whole_refine_may_come_as_text_or_a_float(refine):
    assert tccfem.solve(FLOOR, refine=refine).peaks == tccfem.solve(FLOOR, refine=2).peaks
