import subprocess
import sys
from pathlib import Path

import tccfem

ROOT = Path(__file__).parent.parent


def test_imports_run_one_way():
    call = (
        "from importlinter.cli import lint_imports as lint; raise SystemExit(lint(no_cache=True))"
    )
    done = subprocess.run([sys.executable, "-c", call], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_compare_imports_no_heavy_library():
    call = (
        "import sys, tccfem, tccfem.cli.compare; tccfem.compare(tccfem.load_case(tccfem.example('floor')));"
        "print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", call], cwd=ROOT, capture_output=True, text=True, check=True
    )
    heavy = {
        "matplotlib",
        "gmsh",
        "pyvista",
        "meshio",
        "shapely",
        "pyarrow",
        "openpyxl",
        "dask",
        "jinja2",
        "numba",
    }
    assert not heavy & set(done.stdout.split())


def test_solve_and_a_sweep_of_one_model_do_not_load_the_design_checks(tmp_path):
    call = (
        "import atexit, sys; from tccfem.cli import main, solve;"
        "atexit.register(lambda: print(*sys.modules)); main(sys.argv[1:])"
    )
    line = ["sweep", tccfem.example("floor"), "--vary", "beam.span=5m,6m", "--models", "fe1d"]
    line += ["--out", tmp_path / "sweep.csv"]
    done = subprocess.run(
        [sys.executable, "-c", call, *line], cwd=ROOT, capture_output=True, text=True, check=True
    )
    loaded = set(done.stdout.split())
    assert "tccfem.fe.line" in loaded
    assert not loaded & {"tccfem.design.checks", "tccfem.studies.assess"}


def test_every_public_name_is_documented():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in tccfem.__all__:
        assert getattr(tccfem, name).__doc__ and f"`{name}`" in manual, name
