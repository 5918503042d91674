"""The workbook against `solve`: as it is stored, and recalculated by LibreOffice with other inputs."""

import re
import shutil
from dataclasses import replace
from itertools import zip_longest
from math import isclose
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from tccfem import (
    Beam,
    Connection,
    Material,
    NotApplicableError,
    Part,
    PointLoad,
    SelfWeight,
    StrainLoad,
    UniformLoad,
    at_state,
    example,
    export,
    load_case,
    solve,
)
from tccfem.io.export.workbook.expressions import cell_formula
from tests.beams import FLOOR, REFERENCE, floor
from tests.io.export.spreadsheets import recalculated_with, values

MODELS = ("corrected", "gamma")
models = pytest.mark.parametrize("model", MODELS)
FACES = [(n, face) for n in (1, 2) for face in ("top", "bottom")]
USUAL = {
    **{"span": 6000, "K_conn": 14970, "spacing": 120, "gap": 0, "phi_K": 0},
    **{"b_1": 900, "h_1": 60, "E_1": 30500, "G_1": 12708, "phi_1": 0},
    **{"b_2": 180, "h_2": 240, "E_2": 11000, "G_2": 690, "phi_2": 0},
    **{"q_load": 4.6, "P_load": 2e4, "x_P": 2130, "t_P": 0, "eps": -2e-4},
}


def drawn(seed):
    draw = np.random.default_rng(seed).uniform
    span = draw(3000, 10000)
    return {
        **{"span": span, "K_conn": 10 ** draw(3.5, 5.5), "spacing": span * draw(0.008, 0.05)},
        **{"b_1": draw(400, 1200), "h_1": draw(50, 120), "E_1": draw(25e3, 37e3)},
        **{"b_2": draw(80, 240), "h_2": span / draw(15, 28), "E_2": draw(8e3, 14e3)},
        **{"G_1": draw(1e4, 15e3), "G_2": draw(500, 800), "gap": draw(0, 30)},
        **{"phi_1": draw(0, 3), "phi_2": draw(0, 1), "phi_K": draw(0, 2)},
        **{"q_load": draw(0, 8), "P_load": draw(0, 3e4), "x_P": span * draw(0.05, 0.95)},
        **{"t_P": draw(20, 300) * (seed % 2), "eps": draw(-6e-4, 0) * (seed % 3 > 0)},
    }


def where_the_decay_lengths_meet():
    """The K at which Eq. (1) of docs/corrected.md gives lambda = l, for the usual floor."""
    EI, GA = np.array([30500 * 16.2e6, 11000 * 207.36e6]), np.array([12708 * 45e3, 690 * 36e3])
    f, ell = sum(1 / GA), np.sqrt(sum(1 / GA) / sum(1 / EI))
    c = 1 / (30500 * 54000) + 1 / (11000 * 43200) + 150**2 / sum(EI)
    e = 30 - 150 * EI[0] / sum(EI)
    return 1 / (ell**2 * c / 120 - e**2 * f / (2 * ell * np.tanh(60 / ell)))


CHANGED = {
    **{f"seed-{seed}": drawn(seed) for seed in range(4)},
    "long-and-stiff": {"span": 2e5, "spacing": 1000, "K_conn": 1e12, "x_P": 7e4, "q_load": 0.01},
    "decay-lengths-meet": {"K_conn": where_the_decay_lengths_meet()},
    "soft-and-lifted": {"K_conn": 100, "P_load": -6e4, "t_P": 4000, "spacing": 300},
    "over-a-support": {"x_P": 0, "eps": 0},
}
STOPPED = {
    "many": ({"spacing": 29.8}, "more than the 200 connectors"),
    "outside": ({"span": 2400, "t_P": 600}, "outside the span"),
    "metres": ({"span": 60, "P_load": 0}, "longer than the span"),
    "text": ({"h_1": "60 mm"}, "beside an input"),
    "empty": ({"q_load": None}, "beside an input"),
    "zero": ({"spacing": 0}, "beside an input"),
}
DOUBTED = {"spacing": 301, "K_conn": 15, "P_load": 20, "E_2": 11, "eps": 4e-4}


def beam_of(cells):
    def part(n, name, kind):
        moduli = {key: cells[f"{key}_{n}"] / (1 + cells[f"phi_{n}"]) for key in "EG"}
        material = Material(name=name, kind=kind, **moduli)
        return Part(name=name, material=material, width=cells[f"b_{n}"], height=cells[f"h_{n}"])

    stiffness = cells["K_conn"] / (1 + cells["phi_K"])
    return Beam(
        length=cells["span"],
        parts=[part(1, "slab", "concrete"), part(2, "joist", "timber")],
        connections=[Connection(stiffness=stiffness, spacing=cells["spacing"], gap=cells["gap"])],
        loads=[
            UniformLoad(value=cells["q_load"]),
            PointLoad(value=cells["P_load"], at=cells["x_P"], bearing=cells["t_P"] or None),
            StrainLoad(part="slab", value=cells["eps"]),
        ],
    )


def column(book, sheet, symbol):
    """The connectors are listed side by side."""
    printed = 12 if sheet == "Connectors" else 8
    found = (own[6:] for own in book.columns(sheet)[:printed] if own[4] == symbol)
    return [value for own in found for value in own if value != ""]


def cells_of(book):
    return [own for sheet in book for row in sheet.iter_rows() for own in row]


def assert_agrees(book, result):
    def close(found, wanted, share=1e-4):
        assert found == pytest.approx(wanted, abs=share * np.max(np.abs(wanted)))

    x, joint = np.array(column(book, "Span", "x")[:61]), result.connections[0]
    close(column(book, "Span", "w")[:61], result.deflection(x))
    close(book.cell("w_max"), result.deflection.peak().value)
    close(result.deflection(book.cell("w_max_at")), result.deflection.peak().value)
    close(book.cell("F_max") * 1e3, result.peaks["connector_force"].value)
    close(column(book, "Connectors", "x"), joint.positions)
    close(column(book, "Connectors", "F"), joint.forces / 1e3)
    for n, face in FACES:
        stress = getattr(list(result.parts.values())[n - 1], f"stress_{face}")
        close(column(book, "Span", f"sigma_{n}{face[0]}")[:61], stress(x))
    for n, name in enumerate(result.parts, 1):
        size = max(result.peaks[f"{kind}:{name}"].value for kind in ("tension", "compression"))
        for kind in ("tension", "compression"):
            found = max(book.cell(f"{kind}_{n}{face}") for face in "tb")
            assert found == pytest.approx(result.peaks[f"{kind}:{name}"].value, abs=1e-3 * size)


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    for model in MODELS:
        export(beam_of(USUAL), folder / f"{model}.xlsx", model)
    return {model: folder / f"{model}.xlsx" for model in MODELS}


@pytest.fixture(scope="module")
def recalculated(exported, tmp_path_factory):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is missing: bash .ci/system-packages libreoffice-calc-nogui")
    changes = CHANGED | {name: own for name, (own, _) in STOPPED.items()}
    changes |= {"usual": {}, "doubted": DOUBTED}
    inputs = {name: USUAL | change for name, change in changes.items()}
    books = recalculated_with(exported.values(), inputs, tmp_path_factory.mktemp("changed"))

    def read(model, name):
        assert not books[model, name].errors()
        return books[model, name]

    return read


@pytest.mark.desktop
def test_in_libreoffice(recalculated, exported, subtests):
    """One test, so that LibreOffice starts once however the tests are shared out."""
    for model in MODELS:
        for name, change in CHANGED.items():
            with subtests.test(f"{model} follows changed inputs: {name}"):
                assert_agrees(recalculated(model, name), solve(beam_of(USUAL | change), model))
        for name, (_, message) in STOPPED.items():
            with subtests.test(f"{model} shows a message and no result: {name}"):
                assert_stopped(recalculated(model, name), message)
        with subtests.test(f"{model} stores the values that its formulas give"):
            assert_same(values(exported[model]), recalculated(model, "usual"))
    assert_stopped(recalculated("corrected", "doubted"), "over 5% of the span")
    book = recalculated("gamma", "doubted")
    assert_agrees(book, solve(beam_of(USUAL | DOUBTED), "gamma"))
    for warning in ("over 5%", "not kN/mm", "in N, not kN", "in MPa", "swells", "point load"):
        assert warning in book.cell("status")


def assert_stopped(book, message):
    status = book.cell("status")
    assert status.startswith("NO RESULTS") and message in status
    assert not any(book.cell(name) for name in ("w_max", "F_max", "tension_2b"))
    assert not column(book, "Span", "w") and not column(book, "Connectors", "F")


def assert_same(stored, fresh):
    for sheet in stored.sheets:
        for own, other in zip_longest(stored.columns(sheet), fresh.columns(sheet), fillvalue=()):
            largest = max((abs(x) for x in own if not isinstance(x, str)), default=0)
            # Where a table's column passes zero, only rounding is left.
            noise = 1e-7 * largest * (sheet in ("Span", "Connectors"))
            for x, y in zip_longest(own, other, fillvalue=""):
                assert x == y or isclose(x, y, rel_tol=1e-6, abs_tol=noise), (sheet, own[:6])


@models
def test_the_stored_values_are_those_of_solve(exported, model):
    assert_agrees(values(exported[model]), solve(beam_of(USUAL), model))


def test_it_has_the_worked_example_of_the_manual(run):
    case = example("floor-point-load")
    assert run("export", case, "--model", "corrected", "--out", "a.XLSX").status == 0
    book = values("a.XLSX")
    wanted = {"lam": 860.8, "l_local": 130.6, "w_max": 13.17, "F_max": 5.63, "compression_1t": 8.06}
    assert {name: book.cell(name) for name in wanted} == pytest.approx(wanted, rel=1e-3)
    assert book.cell("status") == "The inputs are within the scope of this sheet."


@models
def test_loads_that_add_up_are_held_exactly(tmp_path, model):
    beam = load_case(example("design"))
    more = [PointLoad(value=value, at=1000.0, bearing=80.0) for value in (2e3, 5e3)]
    more += [StrainLoad(part="slab", value=-3e-4), StrainLoad(part="joist", value=1e-4)]
    beam = replace(beam, loads=[*beam.loads, *more])
    assert any(isinstance(load, SelfWeight) for load in beam.loads)
    export(beam, tmp_path / "a.xlsx", model)
    assert_agrees(values(tmp_path / "a.xlsx"), solve(beam, model))


@models
@pytest.mark.parametrize("state", [("uls", "initial"), ("quasi-permanent", "final")])
def test_a_state_with_one_set_of_stiffnesses_fills_the_inputs(run, model, state):
    options = "--model", model, "--limit-state", state[0], "--time", state[1]
    done = run("export", example("design"), *options, "--out", "a.xlsx")
    assert done.status == 0 and f"The time is {state[1]}" in done.out
    assert_agrees(values("a.xlsx"), solve(at_state(load_case(example("design")), *state), model))


def test_names_stay_text(tmp_path):
    names = "=1+1", "<r>&</r>"
    parts = [replace(part, name=name) for part, name in zip(FLOOR.parts, names, strict=True)]
    export(replace(FLOOR, title='=SUM(1,2) "梁"', parts=parts), tmp_path / "a.xlsx", "gamma")
    cells = cells_of(openpyxl.load_workbook(tmp_path / "a.xlsx"))
    for text in (*names, '=SUM(1,2) "梁"'):
        assert {own.data_type for own in cells if text in str(own.value)} == {"s"}


@models
def test_excel_can_read_its_names_and_functions(exported, model):
    book = openpyxl.load_workbook(exported[model])
    names = [name.casefold() for name in book.defined_names]
    assert len(set(names)) == len(names)
    assert not [name for name in names if re.fullmatch(r"[a-z]|[a-z]{1,3}\d+|r\d*c\d*", name)]
    formulas = " ".join(own.value for own in cells_of(book) if own.data_type == "f")
    in_excel_2007 = "ABS AND CONCATENATE EXP IF INDEX INT ISNUMBER MAX MIN PI SQRT SUMPRODUCT TANH"
    assert set(re.findall(r"(\w+)\(", re.sub(r'".*?"', "", formulas))) <= set(in_excel_2007.split())
    assert max(map(len, re.findall(r'"(.*?)"', formulas))) <= 255


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("-x**2", "=-(x^2)"),
        ("x**y**2", "=x^(y^2)"),
        ("x - (y - 1) / (2 * x)", "=x-(y-1)/(2*x)"),
        ("(x < y) * 1e-9", "=(x<y)*1E-09"),
        ("'a \"b\"' if x != 0 and y == 1 else ''", '=IF(AND(x<>0,y=1),"a ""b""","")'),
    ],
)
def test_a_formula_keeps_its_meaning_in_a_cell(text, formula):
    assert cell_formula(text, str) == formula


ROUND = replace(FLOOR.parts[1], width=None, height=None, outline=[(0, 0), (90, 240), (-90, 240)])
REFUSED = {
    "not one span": REFERENCE["two-spans"],
    "two pins": REFERENCE["cantilever"],
    "has 3 parts": REFERENCE["three-parts"],
    "has 1 part,": replace(FLOOR, parts=FLOOR.parts[1:], connections=[]),
    "has reinforcement": REFERENCE["carbon-strip"],
    "has positions": REFERENCE["notched-deck"],
    "has zones": load_case(example("zones")),
    "is rigid": floor(rigid=True),
    "is continuous": floor(stiffness_per_length=100.0),
    '"joist" is a drawn section': replace(FLOOR, parts=[FLOOR.parts[0], ROUND]),
    "in stages": load_case(example("false-pass")),
    "has crept": at_state(load_case(example("design")), "sls", "final"),
    "a sag": replace(FLOOR, sag=10.0),
    "2 point loads": replace(FLOOR, loads=[PointLoad(value=1e3, at=x) for x in (1e3, 2e3)]),
    "partial load, from 0 to 900": replace(FLOOR, loads=[UniformLoad(value=1.0, end=900.0)]),
    "more than the 200 connectors": floor(stiffness=1e4, spacing=25.0),
    "a batch": floor(stiffness=1e4, spacing=np.array([[100.0], [200.0]])),
}


@models
@pytest.mark.parametrize("why", REFUSED)
def test_a_beam_that_it_cannot_hold_is_refused_by_name(tmp_path, model, why):
    with pytest.raises(NotApplicableError, match=f"a workbook cannot hold this beam.*{why}"):
        export(REFUSED[why], tmp_path / "a.xlsx", model)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "a workbook is for corrected or gamma"),
        ("--model exact", "a workbook is for corrected or gamma"),
        ("--model corrected --no-shear", "leave --no-shear out"),
        ("--model corrected --smeared", "leave --smeared out"),
        ("--model corrected --set connection.1.spacing=301mm", "over 5% of the span"),
    ],
)
def test_the_command_refuses(run, floor_file, options, message):
    done = run("export", floor_file, *options.split(), "--out", "a.xlsx")
    assert done.status != 0 and message in " ".join(done.err.split())
    assert not Path("a.xlsx").exists()
