"""A sweep checks its output before the work, keeps it to itself, and never mixes versions in it."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tccfem
from tccfem import InputError, example, sweep
from tccfem.io.sweeps import block_file
from tccfem.studies.sweep import batches, sweep_run

ROOT = Path(__file__).parent.parent.parent
FLOOR = example("floor")
WORDS = ["sweep", FLOOR, "--vary=beam.span=4m:9m:70", "--models=gamma"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such names or links")
pytestmark = pytest.mark.usefixtures("run")  # for its empty folder


def study(out="r.csv", **options):
    """Three blocks."""
    return sweep(FLOOR, {"beam.span": "4m:9m:70"}, models="gamma", out=out, **options)


def stop_after(rows, call=study, **options):
    def progress(done, _):
        if done >= rows:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        call(progress=progress, **options)


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr(sweep_run, "solve_block", lambda *_: pytest.fail("the work has begun"))


@pytest.fixture
def earlier_version(monkeypatch):
    """Run something as a version of tccfem in which every beam deflects 1 mm."""

    def call(function, *arguments, **options):
        with monkeypatch.context() as patched:
            patched.setattr(tccfem, "__version__", "0.0.9")
            patched.setattr(batches, "measure", lambda *_: {"deflection": 1.0})
            function(*arguments, **options)

    return call


@posix
@pytest.mark.parametrize("name", ["run-09:30.parquet", "file:r.parquet", "~.parquet", "a:b.xlsx"])
def test_an_output_is_a_file_whatever_its_name(name, run):
    for more in ([], ["--resume", "--plot=r.svg"]):
        assert run(*WORDS, "--out", name, *more).status == 0
    assert Path(name).is_file()
    assert study(name, resume=True).columns["beam.span"][[0, -1]].tolist() == [4000, 9000]


@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--out=nowhere/r.csv"], "cannot be written"),
        ([f"--out={'r' * 245}.csv"], "cannot be written"),
        (["--out=folder.csv", "--force"], "is a folder"),
        (["--out=r.csv", "--plot=nowhere/r.png"], "its folder does not exist"),
        (["--out=r.csv", "--plot=r.png", "--quantity=deflexion"], 'did you mean "deflection"'),
        (["--out=r.csv", "--plot=r.png", "--quantity=tension:strip"], "is not a result"),
    ],
)
def test_what_would_fail_at_the_end_is_refused_before_the_work(words, said, run):
    Path("folder.csv").mkdir()
    done = run(*WORDS, *words)
    assert done.status == 2 and said in done.err and "is kept" not in done.err
    assert os.listdir() == ["folder.csv"]


def test_a_quantity_that_only_one_row_of_a_table_has_is_drawn(run):
    rows = ["with" if row == 57 else "without" for row in range(200)]
    Path("t.csv").write_text("\n".join(["reinforcement.strip", *rows]))
    words = ["--table=t.csv", "--models=transformed", "--plot=r.svg", "--quantity=tension:strip"]
    assert run("sweep", example("soffit-strip"), "--out=r.csv", *words).status == 0


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("case.csv", ["case.csv", "--out=case.csv"]),
        ("case.svg", ["case.svg", "--out=r.csv", "--plot=case.svg"]),
        ("r.csv.study.json", ["r.csv.study.json", "--out=r.csv"]),
        ("k.csv", [FLOOR, "--set=connection.1.curve=k.csv", "--out=k.csv"]),
        ("k.csv", [FLOOR, "--vary=connection.1.curve=j.csv,k.csv", "--out=./k.csv"]),
    ],
)
def test_no_input_is_replaced(name, words, run):
    if name == "k.csv":
        words = [shutil.copy(FLOOR, "floor.toml"), *words[1:]]
        Path(name).write_text("slip [mm],force [kN]\n1,10\n2,15\n")
    else:
        shutil.copy(FLOOR, name)
    before = Path(name).read_bytes()
    done = run("sweep", *words, "--vary=beam.span=4m,5m", "--force")
    assert done.status == 2 and "choose another name" in done.err
    assert Path(name).read_bytes() == before


@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize("denied", [("rb", "r+b"), ("r+b",)])
def test_a_locked_output_is_called_so(denied, run, monkeypatch):
    Path("r.csv").write_text("mine")
    opened = Path.open

    def sharing_violation(path, mode="r", *arguments, **options):
        if path.name == "r.csv" and mode in denied:
            raise PermissionError(errno.EACCES, "Permission denied")
        return opened(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", sharing_violation)
    done = run(*WORDS, "--out=r.csv", "--force")
    assert done.status == 2 and "locked by another program" in done.err
    assert "--force" not in done.err and os.listdir() == ["r.csv"]


@posix
def test_a_second_sweep_on_the_output_is_refused_and_harms_nothing(run):
    Path("link.csv").symlink_to("r.csv")

    def intrude(done, _):
        if done != 32:
            return
        for words in (["--out=r.csv"], ["--out=r.csv", "--resume"], ["--out=link.csv", "--force"]):
            said.append(run(*WORDS, *words).err)
        command = [
            sys.executable,
            "-m",
            "tccfem",
            *WORDS,
            "--force",
            "--out",
            Path("r.csv").resolve(),
        ]
        said.append(subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stderr)

    said = []
    study(progress=intrude)
    assert ["another sweep is running" in text for text in said] == [True] * 4
    study("alone.csv")
    assert Path("r.csv").read_bytes() == Path("alone.csv").read_bytes()
    assert not list(Path().glob(".*"))


def test_no_changed_byte_of_a_blocks_directory_does_harm():
    columns = sweep(FLOOR, {"beam.span": "4m,5m"}, models="gamma").columns
    layout, block = block_file.outline(columns)["columns"], Path("block.zip")

    def content():
        numbers = block_file.read_block(block, layout)["gamma.deflection"].tolist()
        return numbers, block_file.read_csv_rows(block, layout), block_file.read_outline(block)

    block.write_bytes(packed := block_file.pack(columns, with_csv=True))
    right, damaged = content(), 0
    for place in (directory := range(packed.index(b"PK\x01\x02"), len(packed))):
        for mask in (0x01, 0xFF):
            block.write_bytes(packed[:place] + bytes([packed[place] ^ mask]) + packed[place + 1 :])
            if block_file.is_whole(block):
                assert content() == right  # such as a byte of the date
            else:
                damaged += 1
    assert damaged > len(directory) / 2


def test_a_block_with_a_damaged_directory_is_solved_again():
    stop_after(64)
    block = min(Path("r.csv.partial").glob("*.zip"))
    data = bytearray(block.read_bytes())
    data[data.index(b"PK\x01\x02") + 8] ^= 1  # the flag that says "encrypted"
    block.write_bytes(data)
    study(resume=True)
    study("alone.csv")
    assert Path("r.csv").read_bytes() == Path("alone.csv").read_bytes()


def test_a_study_that_was_stopped_before_any_block_is_not_in_the_way():
    stop_after(0)
    assert study().rows == 70


def test_the_rows_of_another_version_are_solved_again(earlier_version, run):
    earlier_version(stop_after, 64)
    shutil.copytree("r.csv.partial", "old")
    assert "is unfinished" in run(*WORDS, "--out=r.csv").err
    with pytest.raises(InputError, match=r"has changed \(options"):
        study(resume=True, shear=False)
    stop_after(32, resume=True)
    for block in Path("old").glob("*.zip"):  # as if they had never been removed
        shutil.copy(block, "r.csv.partial")
    done = []
    study(resume=True, progress=lambda rows, _: done.append(rows))
    assert done[0] == 32
    study("alone.csv")
    for name in ("{}.csv", "{}.csv.study.json"):
        assert Path(name.format("r")).read_bytes() == Path(name.format("alone")).read_bytes()


def test_a_table_that_another_version_read_otherwise_is_no_obstacle(earlier_version):
    def tabled(**options):
        return sweep(FLOOR, table="t.csv", models="gamma", resume=True, **options)

    Path("t.csv").write_text("name,beam.span\nA,4 m\nB,5 m\n")
    earlier_version(stop_after, 2, tabled, out="unfinished.csv")
    earlier_version(tabled, out="finished.csv")
    Path("t.csv").write_text("name,beam.span\nA1,4 m\nB1,5 m\n")
    kept = tabled(out="finished.csv")
    assert kept.columns["gamma.deflection"].tolist() == [1, 1] and "0.0.9 wrote" in kept.notes[0]
    Path("t.csv").write_text("name,beam.span\nA,4 m\nB,5 m\nC,6 m\n")
    with pytest.raises(InputError, match=r"has changed \(varied"):
        tabled(out="finished.csv")
    again = tabled(out="unfinished.csv")
    assert len(set(again.columns["gamma.deflection"])) == 3 and "solved again" in again.notes[0]
