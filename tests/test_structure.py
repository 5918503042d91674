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


def test_every_public_name_is_documented():
    for name in tccfem.__all__:
        assert getattr(tccfem, name).__doc__, name
