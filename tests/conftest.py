import gc
from typing import NamedTuple

import matplotlib
import pytest

from tccfem import example
from tccfem.cli import main
from tccfem.fe.solid import gmsh_call

matplotlib.use("Agg")


def pytest_collection_finish():
    gc.freeze()  # or every collection of garbage walks all the modules and tests again
    gc.set_threshold(10_000)


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Call the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code, *capsys.readouterr())

    return call


@pytest.fixture(autouse=True, scope="session")
def _skip_meshing_where_gmsh_cannot_start():
    try:
        import gmsh  # noqa: F401
    except OSError:
        reason = f"gmsh lacks its libraries: {gmsh_call.INSTALL}"
        gmsh_call._session = lambda: pytest.skip(reason)


@pytest.fixture
def no_drawings(monkeypatch):
    """For a report's words. Its pictures take most of its time, and have tests of their own."""
    monkeypatch.setattr("tccfem.views.plots.figures.Picture.svg", lambda *_: b"<svg/>")
    monkeypatch.setattr("tccfem.views.report.report.attempt", lambda _: "It is not drawn.")


@pytest.fixture
def floor_file():
    return example("floor")
