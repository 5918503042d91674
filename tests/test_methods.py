"""A model is registered in one place, and no other code knows it by name."""

import ast
import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import tccfem
from tccfem import example
from tccfem.analytic.gamma import gamma
from tccfem.methods import METHODS, Method
from tccfem.studies.compare import error_map as maps

SOURCE = Path(tccfem.__file__).parent
FLOOR, DESIGN = example("floor"), example("design")
# These have a name for another thing: a symbol of a paper, or a formula for the failure load.
HOMONYMS = ("studies/lab/papers/", "views/studies/push.py")
# A workbook is written for one method.
HOMONYMS += ("io/export/workbook/",)
# The rows of a fixed table of evidence are labelled by the model that each runs.
HOMONYMS += ("studies/lab/ribs.py", "views/studies/ribs.py")


def doubled(beam):
    result = gamma(beam)
    return replace(result, deflection=result.deflection * 2.0)


TOY = Method("toy", doubled, "The toy", "twice as soft", forces="local", checks=True, chart="slip")


@pytest.fixture(autouse=True)
def toy(monkeypatch):
    monkeypatch.setitem(METHODS, "toy", TOY)
    monkeypatch.setattr(maps, "POINTS", 3)


def test_solve(run):
    wanted = 2 * tccfem.solve(FLOOR, "gamma").peaks["deflection"].value
    assert tccfem.solve(FLOOR, "toy").peaks["deflection"].value == pytest.approx(wanted)
    printed = json.loads(run("solve", FLOOR, "--model=toy", "--json", "--plot=toy.png").out)
    assert printed["model"] == "toy"
    assert printed["peaks"]["deflection"]["value"] == pytest.approx(wanted)


def test_compare_judges_it_only_when_it_is_named(run):
    usual, found = tccfem.compare(FLOOR), tccfem.compare(FLOOR, models=["toy"])
    assert "toy" not in usual.results
    assert found.status == usual.status | {"toy": "unsafe"}
    own, gammas = (
        next(v for v in found.verdicts if (v.model, v.quantity) == (model, "deflection"))
        for model in ("toy", "gamma")
    )
    assert 1 + own.error == pytest.approx(2 * (1 + gammas.error))
    assert own.causes["shear"] == gammas.causes["shear"]
    assert sum(own.causes.values()) == pytest.approx(own.error)
    printed = run("compare", FLOOR, "--model=toy", "--model=exact").out
    assert "The toy is over 5% off" in printed and "The exact solution is" in printed


@pytest.mark.parametrize(
    ("model", "words"),
    [("tyo", 'did you mean "toy"'), ("fe2d", "is a reference"), ("fossetti", "does not apply")],
)
def test_compare_refuses_a_model_that_it_cannot_judge(model, words, run):
    done = run("compare", FLOOR, "--model", model)
    assert done.status == 2 and words in done.err


def test_check(run):
    assert tccfem.check(DESIGN).models == ("gamma", "fe1d")
    own, gammas = (
        next(c for c in tccfem.check(DESIGN, model).checks if c.name == "deflection")
        for model in ("toy", "gamma")
    )
    assert (own.model, own.demand) == ("toy", pytest.approx(2 * gammas.demand))
    done = run("check", DESIGN, "--model=toy")
    assert done.status == 1 and "by toy" in done.out


@pytest.mark.parametrize("batches", [True, False])
def test_sweep_and_map(batches, run, monkeypatch):
    def method(beam):
        assert batches or not beam.batch
        return doubled(beam)

    monkeypatch.setitem(METHODS, "toy", replace(TOY, run=method, batches=batches))
    columns = tccfem.sweep(FLOOR, {"beam.span": "4m,5m"}, models="gamma,toy").columns
    assert columns["toy.deflection"] == pytest.approx(2 * columns["gamma.deflection"])
    assert run("sweep", FLOOR, "--vary=beam.span=4m,5m", "--models=toy", "--out=r.csv").status == 0
    assert "toy.deflection" in Path("r.csv").read_text()

    for over in ("slenderness", "connectors", "loose_share"):
        own, gammas = (
            tccfem.error_map(FLOOR, model=model, over=over).errors["case"]["deflection"]
            for model in ("toy", "gamma")
        )
        assert 1 + own == pytest.approx(2 * (1 + gammas))
    assert "The toy against fe1d" in run("map", FLOOR, "--model=toy").out


def test_the_help_lists_it():
    program = """
import contextlib
from tccfem.methods import METHODS, Method
METHODS["toy"] = Method("toy", print, "The toy", "playful", checks=True, chart="slip")
from tccfem.cli import main
for command in ("solve", "check", "sweep", "map"):
    with contextlib.suppress(SystemExit):
        main([command, "--help"])
"""
    call = [sys.executable, "-c", program]
    done = subprocess.run(call, cwd=SOURCE.parent, capture_output=True, text=True, check=True)
    assert ["toy" in page for page in done.stdout.split("Usage:")[1:]] == [True] * 4


def tells_models_apart(node):
    """It compares something with a model's name, or lists several of them."""

    def count(nodes):
        return sum(isinstance(own, ast.Constant) and own.value in METHODS for own in nodes)

    match node:
        case ast.Compare() | ast.MatchValue():
            operands = list(ast.iter_child_nodes(node))
            return (
                count([*operands, *(x for own in operands for x in getattr(own, "elts", ()))]) > 0
            )
        case ast.Tuple(listed) | ast.List(listed) | ast.Set(listed) | ast.Dict(listed):
            return count(listed) > 1
    return False


@pytest.mark.parametrize(
    "code", ['m == "gamma"', 'm in ("fe1d",)', '"fe3d" not in ms', '{"fe2d": 2, "fe3d": 3}']
)
def test_the_scan_sees_a_comparison(code):
    assert any(map(tells_models_apart, ast.walk(ast.parse(code))))


def test_no_other_code_compares_model_names():
    found = [
        f"{name}:{node.lineno}"
        for path in SOURCE.rglob("*.py")
        if not (name := path.relative_to(SOURCE).as_posix()).startswith(HOMONYMS)
        if re.search("|".join(METHODS), text := path.read_text(encoding="utf-8"))
        for node in ast.walk(ast.parse(text))
        if tells_models_apart(node)
    ]
    assert not found
