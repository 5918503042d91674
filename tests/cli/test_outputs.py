"""No output replaces an input, and a file that is replaced keeps its links and permissions."""

import os
import shutil
import stat
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest

import tccfem
from tccfem import InputError, example
from tccfem.io.text import writing

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and modes")
MESHES = Path(__file__).parents[2] / "meshes"
REFUSAL = "choose another name"
OPTIMIZE = "optimize CASE --deflection L/400 --spacings 120mm,300mm --force"
SWEEP = "sweep CASE --vary beam.span=4m,5m --models gamma --force"
WRITERS = [
    ("report CASE --out", ".html"),
    ("export CASE --model gamma --out", ".vtu"),
    ("export CASE --out", ".inp"),
    ("export CASE --model gamma --out", ".xlsx"),
    ("view CASE --model gamma --out", ".html"),
    ("solve CASE --plot", ".svg"),
    (f"{OPTIMIZE} --out", ".toml"),
]
OTHERS = [
    *((f"{name} CASE --plot", ".png") for name in ("compare", "layouts", "map", "modes")),
    *((f"{name} CASE --plot", ".pdf") for name in ("push", "creep")),
    ("view CASE --out", ".png"),
    (f"{OPTIMIZE} --plot", ".png"),
    (f"{SWEEP} --out", ".csv"),
    (f"{SWEEP} --out s.csv --plot", ".png"),
]


def words(command, case):
    return [case if word == "CASE" else word for word in command.split()]


def assert_refused(done, path, content):
    assert done.status == 2 and REFUSAL in done.err
    assert Path(path).read_bytes() == content


@pytest.mark.parametrize(("command", "suffix"), WRITERS + OTHERS)
def test_no_output_replaces_the_case(run, floor_file, command, suffix):
    case = shutil.copy(floor_file, f"a{suffix}")
    assert_refused(run(*words(command, case), case), case, floor_file.read_bytes())
    assert os.listdir() == [case]


def test_nor_does_the_name_that_a_report_gets(run, floor_file):
    shutil.copy(floor_file, "a.html")
    assert_refused(run("report", "a.html"), "a.html", floor_file.read_bytes())


@posix
@pytest.mark.parametrize("out", ["soft.inp", "hard.inp", "sub/../a.inp", "here/a.inp"])
def test_nor_does_another_name_of_it(run, floor_file, out):
    shutil.copy(floor_file, "a.inp")
    os.symlink("a.inp", "soft.inp")
    os.link("a.inp", "hard.inp")
    os.mkdir("sub")
    os.symlink(".", "here")
    assert_refused(run("export", "a.inp", "--out", out), "a.inp", floor_file.read_bytes())


def test_no_output_replaces_a_section_file(run):
    mesh = MESHES / "round-log.msh"
    case = (MESHES / "round-log.toml").read_text(encoding="utf-8").replace(mesh.name, "log.vtu")
    Path("log.toml").write_text(case, encoding="utf-8")
    shutil.copy(mesh, "log.vtu")
    assert_refused(run("export", "log.toml", "--out", "log.vtu"), "log.vtu", mesh.read_bytes())
    with pytest.raises(InputError, match=REFUSAL):
        tccfem.export(tccfem.load_case("log.toml"), "log.vtu")


def test_no_output_replaces_a_push_out_record(run, floor_file):
    Path("test.csv").write_bytes(record := b"slip [mm],force [kN]\n1,10\n5,14\n")
    command = f"{OPTIMIZE} --set connection.1.curve=test.csv --out test.csv"
    assert_refused(run(*words(command, shutil.copy(floor_file, "a.toml"))), "test.csv", record)


@posix
def test_no_figure_replaces_the_readings(run):
    case = example("karmazinova-220")
    readings = Path(shutil.copy(case.with_suffix(".csv"), "readings.csv")).read_bytes()
    os.symlink("readings.csv", "figure.svg")
    assert_refused(
        run("lab", case, "readings.csv", "--plot", "figure.svg"), "readings.csv", readings
    )


def test_an_example_and_its_table_need_two_names(run):
    assert run("new", "karmazinova-220", "--out", "a.csv").status == 2
    assert not os.listdir()


def test_in_python_a_beam_remembers_its_file(tmp_path, monkeypatch, floor_file):
    monkeypatch.chdir(tmp_path)
    page, deck = (Path(shutil.copy(floor_file, tmp_path / name)) for name in ("a.html", "a.inp"))
    result, beam = tccfem.solve("a.html"), replace(tccfem.load_case("a.inp"), title="changed")
    optimum = tccfem.optimize(page, deflection="L/400", spacings=["120mm"])
    monkeypatch.chdir(tmp_path.parent)
    for write in (
        lambda: tccfem.view(result, page),
        lambda: tccfem.export(tccfem.at_state(beam, "uls"), deck),
        lambda: tccfem.report(page, page),
        lambda: optimum.write(page),
    ):
        with pytest.raises(InputError, match=REFUSAL):
            write()
    assert page.read_bytes() == deck.read_bytes() == floor_file.read_bytes()
    # What one call has read, another may replace.
    tccfem.view(tccfem.solve(floor_file), page)
    assert b"<canvas" in page.read_bytes()


@posix
@pytest.mark.parametrize(("command", "suffix"), [*WRITERS, ("new floor --force --out", ".toml")])
@pytest.mark.usefixtures("no_drawings")
def test_a_link_and_a_private_mode_are_kept(run, floor_file, command, suffix):
    os.mkdir("kept")
    real, link = Path("kept/real"), Path(f"link{suffix}")
    real.touch(0o600)
    link.symlink_to(real)
    assert run(*words(command, floor_file), link).status == 0
    assert link.is_symlink() and real.stat().st_size > 500
    assert stat.S_IMODE(real.stat().st_mode) == 0o600 and os.listdir("kept") == ["real"]


def write(path, text):
    with writing(path) as scratch:
        scratch.write_text(text)


@posix
def test_hard_links_and_links_to_nothing_yet_are_kept(tmp_path):
    first, second, soft = (tmp_path / name for name in ("first", "second", "soft"))
    soft.symlink_to(first)
    write(soft, "old")
    os.link(first, second)
    write(second, "new")
    assert soft.is_symlink() and first.read_text() == "new"


@posix
def test_a_private_file_is_private_while_it_is_written_and_survives_a_failure(tmp_path):
    (path := tmp_path / "a.txt").write_text("old")
    path.chmod(0o600)
    modes = []

    def fail():
        with writing(path) as scratch:
            modes.append(stat.S_IMODE(scratch.stat().st_mode))
            scratch.write_text("half")
            raise KeyError

    with pytest.raises(KeyError):
        fail()
    assert (modes, path.read_text(), os.listdir(tmp_path)) == ([0o600], "old", ["a.txt"])


@posix
def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    heard = []
    reader = threading.Thread(target=lambda: heard.append(pipe.read_text()), daemon=True)
    reader.start()
    write(pipe, "text")
    reader.join(30)
    assert heard == ["text"] and pipe.is_fifo()


@posix
def test_the_owner_is_kept_or_a_read_only_file_refused(tmp_path):
    (path := tmp_path / "a.txt").write_text("old")
    if os.geteuid() == 0:
        os.chown(path, 1234, 1234)
        write(path, "new")
        assert (path.stat().st_uid, path.stat().st_gid) == (1234, 1234)
    else:
        path.chmod(0o444)
        with pytest.raises(InputError, match="read-only"):
            write(path, "new")
