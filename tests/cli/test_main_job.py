import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tccfem import example


def test_new_then_compare(run):
    assert "floor-point-load" in run("new").out
    assert run("new", "floor-point-load", "--out", "beam.toml").status == 0
    status, out, _ = run("compare", "beam.toml", "--plot", "beam.png")
    assert status == 0
    assert out.startswith("No design decision yet")
    assert (
        out.index("11.4% too low")
        < out.index("Peak values")
        < out.index("comes from")
        < out.index("Notes")
    )
    assert Path("beam.png").read_bytes().startswith(b"\x89PNG")
    assert sorted(os.listdir()) == ["beam.png", "beam.toml"]


def test_new_keeps_a_file_that_exists(run):
    Path("floor.toml").write_text("mine")
    assert run("new", "floor").status == 2
    assert Path("floor.toml").read_text() == "mine"


def test_solve_prints_the_contract(run, floor_file):
    data = json.loads(
        run("solve", floor_file, "--no-shear", "--at", "1200mm", "--at", "L/2", "--json").out
    )
    assert data["reactions"] == pytest.approx([13800, 13800])
    assert data["connections"][0]["force_max"] == pytest.approx(5896.41715)
    assert [station["deflection"] for station in data["stations"]] == pytest.approx(
        [6.30666268, 10.5164607]
    )
    assert data["unknowns"] > 0


def test_set_changes_one_value(run, floor_file):
    data = json.loads(run("compare", floor_file, "--set", "load.1.value=9,2 kN/m", "--json").out)
    assert data["models"]["gamma"]["deflection"] == pytest.approx(2 * 10.5493002)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "--model", "gama"], 'did you mean "gamma"'),
        (["solve", "--model", "fossetti"], "floor.toml: fossetti does not apply"),
        (["solve", "--at", "7m"], '--at = "7m": must lie on the beam'),
        (["solve", "--at", "1200"], "has no unit"),
        (["solve", "--refine", "0"], "refine = 0"),
        (["solve", "--set", "beam.span"], "PATH=VALUE"),
        (["compare", "--tolerance", "5"], "such as 5%"),
        (["compare", "--plot", "no/such/folder.png"], "cannot be written"),
        (["compare", "--plot", "plot.doc"], ".png"),
    ],
)
def test_bad_options_give_status_2_and_one_message(run, floor_file, arguments, message):
    status, out, err = run(*arguments, floor_file)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


def test_names_stay_text(run, floor_file):
    name = r"[/b]:smile:$\x{$"
    status, out, _ = run(
        "compare", floor_file, "--set", f"part.slab.name={name}", "--plot", "a.svg"
    )
    assert status == 0 and name in out


def test_an_ascii_terminal_and_a_closed_pipe(floor_file):
    call = [
        sys.executable,
        "-m",
        "tccfem",
        "solve",
        floor_file,
        "--model",
        "gamma",
        "--set",
        "title=梁",
    ]
    plain = subprocess.run(
        call, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (plain.returncode, plain.stderr) == (0, b"")
    with subprocess.Popen(
        [*call, "--json"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as closed:
        closed.stdout.close()
        assert closed.stderr.read() == b""


@pytest.mark.parametrize(("command", "status"), [("compare", 0), ("check", 1)])
def test_a_closed_pipe_keeps_the_exit_status(command, status):
    with subprocess.Popen(
        [sys.executable, "-m", "tccfem", command, example("bars")], stdout=subprocess.PIPE
    ) as closed:
        closed.stdout.close()
    assert closed.returncode == status


def test_units_and_names_are_spelt_out_in_ascii():
    assert "Čizmar, mm²/m ± 梁".encode("ascii", "tccfem") == b"Cizmar, mm2/m +- ?"


def test_what_weakens_a_pass_stands_beside_it(run):
    changes = ["--set", "load.1=", "--set", "design.vibration=false"]
    first = run("check", example("renovation"), *changes).out.split("demand over resistance")[0]
    assert "PASSES" in first and "WARNING" in first and "switched off" in first


@pytest.mark.usefixtures("no_drawings")
def test_an_old_floor_from_the_example_to_its_report(run):
    """One row of dowels is not enough for it, and two are."""
    floor = [
        "beam.span=5.2m",
        "beam.spacing=750mm",
        "part.slab.width=750mm",
        "part.joist.width=160mm",
    ]
    floor += ["load.4.value=0.25kN/m2", "load.5.value=0.75kN", "design.sag_fill=false"]
    changes = [word for change in floor for word in ("--set", change)]
    run("new", "renovation")
    assert run("check", "renovation.toml", *changes).status == 1
    found = run(
        "optimize", "renovation.toml", *changes, "--spacings", "100mm", "--out", "floor.toml"
    )
    assert found.status == 0 and "in 2 rows at 100 mm" in found.out
    assert run("check", "floor.toml").status == 0
    assert run("report", "floor.toml", "--refine", "0.5").status == 0
    assert "PASSES" in Path("floor.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["compare", "solve", "modes", "push", "creep", "optimize"])
def test_a_plot_that_cannot_be_written_is_refused_before_the_case_is_read(run, command):
    status, _, err = run(command, "missing.toml", "--plot", "figure.bmp")
    assert status == 2
    assert "figure.bmp: a name that ends in .png, .pdf, .svg is wanted" in err


@pytest.mark.parametrize("key", ["f_ctm", "f_t_mean"])
def test_check_cracks_concrete_at_its_stated_strength(run, floor_file, key):
    # EN 1992-1-1, 3.1.6: 0.7 of the mean, over 1.5.
    found = json.loads(
        run("check", floor_file, "--set", f"material.concrete.{key}=0.6 MPa", "--json").out
    )
    assert found["cracks"][0]["strength"] == pytest.approx(0.7 * 0.6 / 1.5)
