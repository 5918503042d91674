import math
from dataclasses import replace

import pytest

from tccfem import InputError, Material, example, load_case, solve
from tccfem.design.checks.connectors import joints_of
from tccfem.design.codes import dowels, ts19103
from tccfem.studies.assess.check import check


def floor(changes=None):
    return load_case(example("cizmar-checked"), {"connection.1.stiffness": None} | (changes or {}))


@pytest.mark.parametrize("t1", [15, 40, 90, 300])
@pytest.mark.parametrize("t2", [15, 60, 300])
def test_johansen_is_equation_8_6_without_its_factors(t1, t2):
    d, M, f, b = 12.0, 7e4, 25.0, 1.3
    r, k = t2 / t1, M / (f * d)
    modes = [  # EN 1995-1-1:2004, Eq. (8.6), (a) to (f), over f d
        t1,
        b * t2,
        t1 / (1 + b) * (math.sqrt(b + 2 * b**2 * (1 + r + r**2) + b**3 * r**2) - b * (1 + r)),
        t1 / (2 + b) * (math.sqrt(2 * b * (1 + b) + 4 * b * (2 + b) * k / t1**2) - b),
        t2 / (1 + 2 * b) * (math.sqrt(2 * b**2 * (1 + b) + 4 * b * (1 + 2 * b) * k / t2**2) - b),
        math.sqrt(2 * b / (1 + b) * 2 * k),
    ]
    found = dowels.johansen(d=d, M_y=M, gap=0.0, f_h1=f, t_1=t1, f_h2=b * f, t_2=t2).value
    assert found == pytest.approx(f * d * min(modes))


def test_the_required_penetration_is_where_a_short_dowel_starts_to_lose():
    data = {"d": 20.0, "M_y": 3e5, "f_h": 23.0}
    full = dowels.plastic_concrete(**data, f_c=25.0, gap=24.0)
    length = dowels.penetration(F=full, **data)

    def capacity(t):
        sides = {"f_h1": 25.0, "t_1": math.inf, "f_h2": 23.0, "t_2": t}
        return dowels.johansen(d=20.0, M_y=3e5, gap=24.0, **sides).value

    assert capacity(length) == pytest.approx(full)
    assert capacity(0.98 * length) < 0.999 * full
    short = floor({"connection.1.penetration": "40 mm"})
    reduced, full = (joints_of(beam)[0].resistance[0].value for beam in (short, floor()))
    assert reduced < 0.8 * full


def test_boards_do_not_stiffen_the_floor():
    bare, boarded = floor({"connection.1.gap": None}), floor()
    assert bare.connections[0].stiffness == pytest.approx(14969.5, abs=0.05)  # Čizmar and Vrančić
    assert boarded.connections[0].stiffness < 0.7 * 14969.5
    for model in ("gamma", "fe1d"):
        assert solve(boarded, model).deflection(3000) > solve(bare, model).deflection(3000)


def test_a_derived_stiffness_follows_the_timber_and_a_given_one_stays():
    beam = floor({"connection.1.gap": None})
    parts = [beam.parts[0], replace(beam.parts[1], material=Material(grade="C18"))]
    assert replace(beam, parts=parts).connections[0].stiffness == pytest.approx(380**1.5 * 40 / 23)
    given = [replace(beam.connections[0], stiffness=5000.0)]
    assert replace(beam, parts=parts, connections=given).connections[0].stiffness == 5000


def test_a_notch_by_hand():
    notch = {"stiffness": None, "type": "notch", "depth": "25 mm", "length": "200 mm"}
    beam = load_case(example("notches"), {f"connection.1.{k}": v for k, v in notch.items()})
    assert (beam.connections[0].stiffness, beam.connections[0].ultimate_share) == (1.25e6, 1)
    found = {c.name: c for c in check(beam, "fe1d").checks if c.time == "initial"}
    angle = math.atan(25 / 200)
    for mode, wanted in {  # a metre wide, C30/37 and GL24h, under a permanent load
        "concrete_crushing": 20 * 25e3,
        "concrete_shear": 0.6 * 0.88 * 20 * math.sin(angle) * math.cos(angle) * 200e3,
        "timber_crushing": 0.6 * 24 / 1.25 * 25e3,
        "timber_shear": 0.67 * 0.6 * 3.5 / 1.25 * 8 * 25e3,
    }.items():
        assert found[f"notch_{mode}:1"].resistance == pytest.approx(wanted)
    tie = found["notch_tie:1"]
    assert tie.ratio is None
    assert tie.demand == pytest.approx(found["notch_timber_shear:1"].demand / 8)
    assert ts19103.notch_tie(theta=0.01, F_v=1.0) == 0.1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"connection.1.diameter": "40 mm"}, 'diameter = "40 mm": must be from 6 to 30'),
        ({"connection.1.diameter": None}, "connection.1.diameter: is missing"),
        ({"connection.1.gap": "50 mm"}, 'gap = "50 mm": is past the rule'),
        ({"connection.1.type": "dowl"}, 'did you mean "dowel"'),
        ({"connection.1.depth": "20 mm"}, 'needs type = "notch"'),
        ({"connection.1.penetration": "1 m"}, "at most 240 mm"),
        ({"connection.1.rows": 1.5}, "whole number"),
        ({"design.service_class": 4}, "design.service_class = 4: must be 1, 2 or 3"),
        ({"design.humidity": 50}, 'design.humidity = 50: must be from "40 %"'),
        ({"design.gamma_M": 13}, "design.gamma_M = 13: must be from 1 to 3"),
        ({"design.k_mod": True}, "design.k_mod = true"),
        ({"design.rules": "ec5"}, "design.rules"),
        ({"design.deflection_final": "24 mm"}, 'such as "L/300"'),
        ({"load.1.category": "A"}, 'needs action = "imposed"'),
        ({"load.2.category": "Z"}, "load.imposed load.category"),
        ({"load.1.carried_by": "joists"}, 'did you mean "joist"'),
        ({"load.1.carried_by": []}, "is empty"),
        ({"beam.sag": "1 m"}, 'beam.sag = "1 m"'),
    ],
)
def test_a_value_outside_its_rule_is_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        floor(changes)


def test_design_values_are_read_with_their_units():
    given = {
        "vibration_frequency": "9 Hz",
        "vibration_a": "0.001 mm/N",
        "transverse_stiffness": "550 kNm²/m",
        "deflection_final": "L/350",
        "humidity": "65 %",
        "age_at_loading": "2 weeks",
    }
    design = floor({f"design.{key}": value for key, value in given.items()}).design
    assert [getattr(design, key) for key in given] == pytest.approx([9, 1, 550e6, 350, 0.65, 14])
