"""A sweep's files: the same bytes however it is run, and wherever it is stopped."""

import csv
import errno
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import psutil
import pytest
from matplotlib.figure import Figure
from pyarrow import parquet

import tccfem
from tccfem import InputError, example
from tccfem.io.sweeps import spool
from tccfem.studies.sweep import workers
from tccfem.studies.sweep.sweep import sweep
from tccfem.views.studies.sweep import draw_sweep

ROOT = Path(__file__).parent.parent.parent
FLOOR = example("floor")
VARY = {"beam.span": "4m:9m:35", "connection.1.spacing": "100mm,333mm,8m"}
WORDS = ["sweep", FLOOR, *(f"--vary={path}={values}" for path, values in VARY.items())]
WORDS += ["--models=fe1d", "--no-shear"]


def study(out, **options):
    return sweep(FLOOR, VARY, **{"models": "fe1d", "shear": False, "out": out} | options)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    for suffix in ("csv", "parquet", "xlsx"):
        study(folder / f"r.{suffix}")
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def stop_after(rows):
    def progress(done, _):
        if done >= rows:
            raise KeyboardInterrupt

    return progress


@pytest.mark.parametrize("name", ["r.csv", "r.parquet", "r.xlsx"])
@pytest.mark.parametrize("rows", [0, 64, 105])
def test_a_stopped_study_is_completed_to_the_same_bytes(name, rows, undisturbed, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        study(tmp_path / name, progress=stop_after(rows))
    assert not (tmp_path / name).exists()
    told = []
    done = study(tmp_path / name, resume=True, progress=lambda done, _: told.append(done))
    assert told[0] == rows
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        key: undisturbed[key] for key in (name, f"{name}.study.json")
    }
    in_memory = study(None).columns
    assert list(done.columns) == list(in_memory)
    assert done.columns["fe1d.deflection"] == pytest.approx(
        in_memory["fe1d.deflection"], rel=1e-11, nan_ok=True
    )
    assert done.columns["reason"].tolist() == in_memory["reason"].tolist()


def test_resuming_nothing_and_resuming_everything(run, undisturbed):
    for _ in range(2):
        done = run(*WORDS, "--out=r.csv", "--resume", "--json")
        assert done.status == 0
        assert (json.loads(done.out)["rows"], json.loads(done.out)["failed"]) == (105, 28)
        assert Path("r.csv").read_bytes() == undisturbed["r.csv"]


def test_a_damaged_block_is_solved_again(undisturbed, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        study(tmp_path / "r.csv", progress=stop_after(64))
    first, second = sorted((tmp_path / "r.csv.partial").glob("*.zip"))
    first.write_bytes(first.read_bytes()[:500])
    second.write_bytes(second.read_bytes().replace(b",100,", b",900,"))
    study(tmp_path / "r.csv", resume=True)
    assert (tmp_path / "r.csv").read_bytes() == undisturbed["r.csv"]


@pytest.mark.parametrize("writes", [0, 3, 5])
def test_a_full_disk_loses_nothing(writes, run, undisturbed, monkeypatch):
    write, left = Path.write_bytes, iter(range(writes))

    def filling(path, content):
        if next(left, None) is None:
            write(path, content[:10])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(path, content)

    with monkeypatch.context() as patched:
        patched.setattr(Path, "write_bytes", filling)
        done = run(*WORDS, "--out=r.csv")
    assert done.status == 2 and "No space left" in done.err and not Path("r.csv").exists()
    assert ("Finished work is kept" in done.err) == (writes > 1)
    assert len(list(Path("r.csv.partial").glob("*.zip"))) == max(writes - 1, 0)
    assert run(*WORDS, "--out=r.csv", "--resume").status == 0
    assert Path("r.csv").read_bytes() == undisturbed["r.csv"]


@pytest.mark.parametrize("finished", [False, True])
@pytest.mark.parametrize(
    ("change", "word"),
    [
        ({"set": {"load.1.value": "5 kN/m"}}, "case"),
        ({"shear": True}, "options"),
        ({"models": "gamma"}, "models"),
    ],
)
def test_a_changed_study_is_not_resumed(change, word, finished, tmp_path):
    if finished:
        study(tmp_path / "r.csv")
    else:
        with pytest.raises(KeyboardInterrupt):
            study(tmp_path / "r.csv", progress=stop_after(1))
    with pytest.raises(InputError, match=f"has changed .{word}"):
        study(tmp_path / "r.csv", resume=True, **change)


def test_a_changed_table_is_not_resumed(tmp_path):
    table, out = tmp_path / "beams.csv", tmp_path / "r.csv"
    table.write_text("beam.span\n4 m\n5 m\n")
    sweep(FLOOR, table=table, out=out)
    table.write_text("beam.span\n4 m\n6 m\n")
    with pytest.raises(InputError, match=r"has changed \(varied"):
        sweep(FLOOR, table=table, out=out, resume=True)
    with pytest.raises(InputError, match="is an input"):
        tccfem.sweep(FLOOR, table=table, out=table, force=True)


def test_a_newer_format_is_refused_by_name(tmp_path, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(spool, "FORMAT", 2)
        study(tmp_path / "r.csv")
    with pytest.raises(InputError, match="format 2, newer than 1"):
        study(tmp_path / "r.csv", resume=True)


def test_nothing_is_overwritten_unasked(run, tmp_path, undisturbed):
    with pytest.raises(KeyboardInterrupt):
        study(tmp_path / "r.csv", progress=stop_after(1))
    assert "is unfinished" in run(*WORDS, "--out=r.csv").err
    Path("r.csv").write_text("mine")
    Path("r.csv.partial/notes.txt").write_text("mine too")
    assert "exists" in run(*WORDS, "--out=r.csv", "--resume").err
    with pytest.raises(KeyboardInterrupt):
        study(tmp_path / "r.csv", force=True, progress=stop_after(1))
    assert Path("r.csv").read_text() == "mine"
    assert run(*WORDS, "--out=r.csv", "--resume").status == 0
    assert Path("r.csv").read_bytes() == undisturbed["r.csv"]
    assert Path("r.csv.partial/notes.txt").exists()
    assert "exists" in run(*WORDS, "--out=r.csv").err


def test_names_stay_text(tmp_path):
    names = ["=1+1", "@SUM(A1)", "-2+3", 'a,"b";c', "'quoted"]
    with (tmp_path / "beams.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows([["=name", "beam.span"], *([name, "5 m"] for name in names)])
    for suffix in ("csv", "xlsx", "parquet"):
        done = sweep(
            FLOOR, table=tmp_path / "beams.csv", models="gamma", out=tmp_path / f"r.{suffix}"
        )
        assert done.columns["=name"].tolist() == names
    with (tmp_path / "r.csv").open() as stream:
        assert [row[0] for row in csv.reader(stream)][:4] == [
            "'=name",
            "'=1+1",
            "'@SUM(A1)",
            "'-2+3",
        ]
    cells = next(openpyxl.load_workbook(tmp_path / "r.xlsx").active.columns)
    assert [(cell.value, cell.data_type) for cell in cells] == [(n, "s") for n in ["=name", *names]]
    assert parquet.read_table(tmp_path / "r.parquet")["beam.span"].to_pylist() == [5000.0] * 5


def test_a_column_that_only_later_blocks_have_is_in_every_row(tmp_path):
    vary = {"reinforcement.strip": "without,with", "beam.span": "5m:8m:40"}
    sweep(example("soffit-strip"), vary, models="transformed", out=tmp_path / "r.csv")
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text().splitlines()))
    assert [bool(row["transformed.tension:strip"]) for row in rows] == [False] * 40 + [True] * 40
    assert all(row["reason"] == "" and None not in row for row in rows)


@pytest.mark.parametrize(
    "varied",
    [
        ["--vary=beam.span=4m:9m:4", "--vary=material.timber.grade=C24,$\\x$"],
        ["--vary=beam.span=4m:9m:10", "--vary=connection.1.spacing=5cm:20cm:9"],
        ["--vary=material.timber.E=normal(11GPa,10%)", "--samples=20"],
        ["--vary=material.timber.grade=C24,C30"],
    ],
)
def test_each_kind_of_study_can_be_drawn(varied, run):
    done = run("sweep", FLOOR, *varied, "--out=r.csv", "--plot=r.svg", "--quantity=deflection")
    assert done.status == 0 and "deflection (mm)" in Path("r.svg").read_text()


def test_a_study_in_which_nothing_can_be_solved_says_so(run):
    done = run("sweep", FLOOR, "--vary=beam.span=4m,5m", "--models=fossetti", "--out=r.csv")
    assert done.status == 2 and "fossetti does not apply" in done.out and "none of" in done.err


LONG = {"beam.span": "4m:9m:100", "connection.1.spacing": "60mm:300mm:20"}
# It lingers after each block, so that the signal finds it at work.
LINGERING = """
import contextlib, time, tccfem.cli.sweep
tccfem.cli.sweep.counting = lambda _: contextlib.nullcontext(lambda *_: time.sleep(0.2))
tccfem.cli.main()
"""


@pytest.fixture(scope="module")
def long_study(tmp_path_factory):
    out = tmp_path_factory.mktemp("long") / "r.csv"
    sweep(FLOOR, LONG, models="fe1d", shear=False, out=out)
    return out.read_bytes()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize(("victim", "status"), [("all", 130), ("parent", -9), ("worker", 3)])
def test_two_processes_survive_a_signal(victim, status, long_study, tmp_path):
    out = tmp_path / "r.csv"
    words = ["sweep", FLOOR, "--models=fe1d", "--no-shear"]
    words += [*(f"--vary={path}={v}" for path, v in LONG.items()), f"--out={out}", "--jobs=2"]
    with subprocess.Popen(
        [sys.executable, "-c", LINGERING, *words],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not any(tmp_path.glob("*/*.zip")):
            assert process.poll() is None
            time.sleep(0.002)
        if victim == "all":
            os.killpg(process.pid, signal.SIGINT)
        else:
            parent = psutil.Process(process.pid)
            (parent if victim == "parent" else parent.children()[-1]).kill()
        said = process.communicate(timeout=60)[1]  # the pipe closes once the workers have gone too
    assert process.returncode == status and "Traceback" not in said
    assert victim == "parent" or "--resume" in said
    assert not out.exists() and any(tmp_path.glob("*/*.zip"))
    subprocess.run(
        [sys.executable, "-m", "tccfem", *words, "--resume"],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    assert out.read_bytes() == long_study


def test_windows_gets_no_more_processes_than_it_can_wait_for(monkeypatch):
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(workers, "_in_processes", lambda work, tasks, jobs: jobs)
    # The limit of concurrent.futures.ProcessPoolExecutor there, by Python's manual.
    assert [workers.locally(str, [], jobs) for jobs in (8, 64, 256)] == [8, 61, 61]


def test_a_log_range_is_drawn_on_a_log_axis():
    vary = {"beam.span": "4m:8m:12", "connection.1.stiffness": "1kN/mm:256kN/mm:9:log"}
    draw_sweep(figure := Figure(), sweep(example("floor"), vary, models="gamma"), ["deflection"])
    ax = figure.axes[0]
    assert (ax.get_xscale(), ax.get_yscale()) == ("linear", "log")
    assert ax.get_ylim() == pytest.approx((2**-0.5, 256 * 2**0.5))
