"""Sweeps on Dask clusters, which these tests start on this machine's loopback."""

import os
import shutil
import socket
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from distributed import Client, LocalCluster, cfexecutor

import tccfem
from tccfem import SolveError, example, sweep
from tccfem.studies.sweep import cluster as clusters
from tccfem.studies.sweep import effort

MESHES = Path(__file__).parent.parent.parent / "meshes"
FLOOR, VARY = example("floor"), {"beam.span": "4m:9m:640"}  # in 20 blocks
WORDS = ["sweep", FLOOR, "--vary=beam.span=4m:9m:640", "--models=gamma", "--out=r.csv"]
pytestmark = pytest.mark.usefixtures("run")  # for its empty folder


def study(out="r.csv", **options):
    return sweep(FLOOR, VARY, models="gamma", out=out, **options)


def assert_is_as_without_a_cluster():
    study("alone.csv")
    assert Path("r.csv").read_bytes() == Path("alone.csv").read_bytes()


@contextmanager
def started(tmp_path_factory, **options):
    with LocalCluster(
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path_factory.mktemp("dask"),
        **options,
    ) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def processes(tmp_path_factory):
    """A client of two workers that are processes of their own."""
    with (
        started(tmp_path_factory, n_workers=2) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def threads(tmp_path_factory, monkeypatch):
    """A cluster of one worker, which starts and stops quickly."""
    monkeypatch.setattr(clusters, "POLL", 0.05)
    with started(tmp_path_factory, n_workers=1, processes=False) as cluster:
        yield cluster


def at_first_block(action):
    return lambda done, _: done == 32 and action()


def impatient_after(action, monkeypatch):
    """Not from the start, as a busy machine may be slow to connect."""
    return at_first_block(lambda: (action(), monkeypatch.setattr(clusters, "PATIENCE", 2)))


def test_a_cluster_gives_the_same_bytes(processes):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study(scheduler=processes.scheduler.address, progress=at_first_block(interrupt))
    study(scheduler=processes.scheduler.address, resume=True)
    assert processes.cluster.scheduler.n_tasks >= 20
    assert_is_as_without_a_cluster()


def test_workers_get_every_file_with_the_study(processes, tmp_path):
    def forbid(folder):
        def watch(event, arguments):
            if event == "open" and str(arguments[0]).startswith(folder):
                raise PermissionError(13, "This worker has no such folder")

        sys.addaudithook(watch)

    (folder := tmp_path / "case").mkdir()
    case = shutil.copy(MESHES / "round-log.toml", folder)
    shutil.copy(MESHES / "round-log.msh", folder)
    shutil.copy(MESHES / "ribbed-slab.msh", tmp_path / "ribbed")
    (folder / "broken.msh").write_text("no mesh")
    (folder / "k.csv").write_text("slip [mm],force [kN]\n1,10\n2,15\n")
    table = folder / "t.csv"
    table.write_text("name,part.2.section\na,\nb,..\\ribbed\nc,broken.msh\nd,missing.msh\n")
    vary = {"connection.1.curve": "k.csv,missing.csv"}
    options = {"table": table, "models": "gamma", "set": {"connection.1.stiffness": None}}
    processes.run(forbid, str(tmp_path))
    here = sweep(case, vary, out="here.csv", **options)
    sweep(case, vary, out="there.csv", scheduler=processes.scheduler.address, **options)
    assert here.failed == 6 and len(set(here.columns["gamma.deflection"][:2])) == 2
    assert Path("there.csv").read_bytes() == Path("here.csv").read_bytes()


def test_workers_of_another_version_are_named(processes, run, monkeypatch):
    address, theirs = processes.scheduler.address, tccfem.__version__

    def upgrade():
        monkeypatch.setattr(tccfem, "__version__", "9.0")

    # As if they had joined after the start.
    with pytest.raises(SolveError, match=f"need tccfem 9.0, and have {theirs}"):
        study("late.csv", scheduler=address, progress=at_first_block(upgrade))
    done = run(*WORDS, "--scheduler", address)
    assert done.status == 2 and f"need tccfem 9.0, and have {theirs}" in done.err
    assert os.listdir() == ["late.csv.partial"]


def test_the_loss_of_the_last_worker_is_told_and_ends_the_sweep(threads, run, monkeypatch):
    @contextmanager
    def counting(things):
        yield impatient_after(lambda: threads.scale(0), monkeypatch)

    monkeypatch.setattr("tccfem.cli.sweep.counting", counting)
    done = run(*WORDS, "--scheduler", threads.scheduler_address)
    assert done.status == 3 and done.err.count("has no workers left") == 1
    assert "no workers for 2 seconds. Finished work is kept" in done.err
    study(resume=True)
    assert_is_as_without_a_cluster()


def test_a_worker_that_joins_in_time_completes_the_sweep(threads):
    told = []

    def replace_the_worker(news):
        told.append(news)
        threads.scale(1)

    with clusters.cluster_at(threads.scheduler_address, replace_the_worker) as cluster:
        threads.scale(0)
        threads.sync(threads._correct_state)
        assert dict(cluster.answers(abs, [(0, -1), (1, -2)])) == {0: 1, 1: 2}
    assert len(told) == 1


def test_a_scheduler_that_stops_is_named(threads, monkeypatch):
    stopping = impatient_after(threads.close, monkeypatch)
    with pytest.raises(SolveError, match=r"scheduler has stopped.*Finished work is kept"):
        study(scheduler=threads.scheduler_address, progress=stopping)


def test_a_scheduler_that_does_not_answer_leaves_all_as_it_was(run, monkeypatch):
    monkeypatch.setattr(clusters, "PATIENCE", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))  # the port is ours, and nothing listens on it
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = run(*WORDS, "--scheduler", address)
        assert done.status == 2 and "does not answer" in done.err and "is kept" not in done.err
        assert os.listdir() == []
        with pytest.raises(ZeroDivisionError):
            study(progress=at_first_block(lambda: 1 / 0))
        unfinished = sorted(Path().rglob("*"))
        assert run(*WORDS, "--scheduler", address, "--force").status == 2
        assert sorted(Path().rglob("*")) == unfinished


def test_an_answer_that_is_lost_with_its_worker_is_worked_out_again(threads, monkeypatch):
    cascade = cfexecutor._cascade_future

    def lose_one(future, into):
        monkeypatch.setattr(cfexecutor, "_cascade_future", cascade)
        into.set_exception(ValueError("too many values to unpack (expected 3)"))

    monkeypatch.setattr(cfexecutor, "_cascade_future", lose_one)
    study(scheduler=threads.scheduler_address)
    assert cfexecutor._cascade_future is cascade
    assert_is_as_without_a_cluster()


def test_an_older_scheduler_is_named_and_its_client_is_closed(threads, run, monkeypatch):
    # The arguments of this call differ between versions: Dask 2024.8 has no n_workers.
    monkeypatch.setitem(threads.scheduler.handlers, "identity", lambda of_another_version: {})
    done = run(*WORDS, "--scheduler", threads.scheduler_address)
    assert done.status == 2 and "not as a scheduler of this version of Dask" in done.err
    assert "connecting" not in {client.status for client in Client._instances}
    assert os.listdir() == []


def test_what_is_no_address_is_called_so(run):
    done = run(*WORDS, "--scheduler=tcp://127.0.0.1:port")
    assert done.status == 2 and "is not an address" in done.err


def test_compiled_sweep_has_the_bytes_of_a_serial_one(processes, monkeypatch):
    monkeypatch.setattr(effort, "WORTH_COMPILING", 0)  # here only: the workers are told
    for out, address in (("alone.parquet", None), ("r.parquet", processes.scheduler.address)):
        sweep(FLOOR, {"beam.span": "4m:9m:1000"}, models="fe1d", out=out, scheduler=address)
    assert '"compiled": true' in Path("r.parquet.study.json").read_text()
    assert Path("r.parquet").read_bytes() == Path("alone.parquet").read_bytes()
