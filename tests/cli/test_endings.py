"""Whatever stops a command, it says so in one line, and never with the status of a failed design."""

import os
import subprocess
import sys

import pytest

from tccfem.views.text.spelling import shown_in

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def tccfem(*arguments, before="", environment=None, **streams):
    program = f"{before}\nfrom tccfem.cli import main\nmain()"
    return subprocess.run(
        [sys.executable, "-c", program, *arguments],
        env=os.environ | (environment or {}),
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    )


def on_import(module, statement):
    return f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            {statement}
sys.meta_path.insert(0, Finder())
"""


@pytest.fixture
def check_raising(run, monkeypatch, floor_file):
    def call(error):
        def fail(*_):
            raise error

        monkeypatch.setattr("tccfem.cli.options.load_case", fail)
        return run("check", floor_file)

    return call


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (MemoryError(), 4, "out of memory"),
        (ZeroDivisionError("on two\nlines"), 4, "unexpected ZeroDivisionError (on two lines)"),
        # typer itself would end these two with status 1.
        (EOFError(), 4, "EOFError"),
        (BrokenPipeError(32, "Broken pipe"), 4, "BrokenPipeError"),
        (KeyboardInterrupt(), 130, "stopped"),
    ],
)
def test_one_line_and_a_status_of_its_own(check_raising, error, status, words):
    done = check_raising(error)
    assert (done.status, done.out, done.err.count("\n")) == (status, "", 1)
    assert words in done.err


def test_the_line_says_how_to_get_the_traceback(check_raising, monkeypatch):
    assert "TCCFEM_TRACEBACK=1" in check_raising(KeyError("a")).err
    monkeypatch.setenv("TCCFEM_TRACEBACK", "1")
    done = check_raising(KeyError("a"))
    assert done.status == 4 and "Traceback" in done.err and "in fail" in done.err


def test_an_interruption_that_a_library_calls_something_else(check_raising):
    error = ImportError("initialization failed")
    error.__context__ = KeyboardInterrupt()
    assert check_raising(error).status == 130


@pytest.mark.parametrize("module", ["typer", "numpy"])
def test_a_broken_installation(module, floor_file):
    done = tccfem("check", floor_file, before=on_import(module, "raise ImportError('broken')"))
    assert (done.returncode, done.stderr.count(b"\n")) == (4, 1)


@posix
@pytest.mark.parametrize(
    "module", ["typer", "numpy", "tccfem.studies.compare.compare", "matplotlib"]
)
def test_ctrl_c_while_a_library_loads(module, floor_file, tmp_path):
    before = on_import(module, "signal.raise_signal(signal.SIGINT)")
    done = tccfem("compare", floor_file, "--plot", tmp_path / "a.png", before=before)
    assert (done.returncode, done.stderr) == (130, b"tccfem: stopped\n")


@full_disk
@pytest.mark.parametrize(
    ("arguments", "encoding"),
    [
        (["solve"], "ascii"),
        (["check", "--model=gamma"], "utf-8"),
        (["solve", "--json"], "utf-8"),
        (["solve", "-h"], "utf-8"),
        (["solve", "-h"], "ascii"),
    ],
)
def test_a_full_disk(arguments, encoding, floor_file):
    with open("/dev/full", "w") as full:
        done = tccfem(
            *arguments, floor_file, stdout=full, environment={"PYTHONIOENCODING": encoding}
        )
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert done.stderr.startswith(b"tccfem: the output cannot be written: ")


@full_disk
@pytest.mark.parametrize("arguments", [["solve", "missing.toml"], ["solve", "--wrong"]])
def test_the_status_holds_where_not_even_the_line_can_be_written(arguments):
    with open("/dev/full", "w") as full:
        assert tccfem(*arguments, stderr=full).returncode == 2


def test_a_missing_argument(run):
    done = run("compare")
    assert done.status == 2 and "Missing argument" in done.err


def test_a_terminal_in_windows_1252():
    done = tccfem("map", "--load=uniform", environment={"PYTHONIOENCODING": "cp1252"})
    shown = done.stdout.decode("cp1252")
    assert done.returncode == 0 and "alpha L" in shown and "?" not in shown


@pytest.mark.parametrize(
    ("text", "windows", "plain"),
    [
        ("λL, γ_M, Σ EI", "lambda L, gamma_M, Sigma EI", "lambda L, gamma_M, Sigma EI"),
        ("2πω²", "2 pi omega²", "2 pi omega2"),
        ("10⁶ mm⁴, 10⁻³", "10^6 mm4, 10^-³", "10^6 mm4, 10^-3"),
        ("t = ∞, a ≤ b⋅c − 1", "t = infinity, a <= b*c - 1", "t = infinity, a <= b*c - 1"),
        ("Ø12 – ½ ✓", "Ø12 – ½ check mark", "O12 - 1/2 check mark"),
    ],
)
def test_symbols_get_their_names(text, windows, plain):
    assert [shown_in(code, text) for code in ("utf-8", "cp1252", "ascii")] == [text, windows, plain]
