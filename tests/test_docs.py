"""The docs' commands give the output that they show, their Python runs, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest
from matplotlib import pyplot

from tccfem import load_case
from tccfem.cli import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, *languages):
    return re.findall(
        rf"(?ms)^```({'|'.join(languages)})\n(.*?)^```", page.read_text(encoding="utf-8")
    )


def words(text):
    return " ".join(text.replace("─", " ").split())


def assert_shown(shown, printed):
    """Line breaks may differ, and a line of three dots stands for any lines.

    A decimal may differ by 0.2% or in its last digit, since gmsh's meshes differ between versions.
    """
    decimal = r"\d+\.\d+"
    pieces = [re.split(decimal, words(piece)) for piece in re.split(r"(?m)^\.\.\.$", shown)]
    pattern = ".*?".join(f"({decimal})".join(map(re.escape, piece)) for piece in pieces)
    found = re.fullmatch(pattern, words(printed))
    assert found, printed
    for expected, value in zip(re.findall(decimal, shown), found.groups(), strict=True):
        last_digit = 10.0 ** -len(expected.split(".")[1])
        assert float(value) == pytest.approx(float(expected), rel=2e-3, abs=1.5 * last_digit), (
            printed
        )


@pages
def test_examples(page, run, capsys):
    names = {}
    for language, text in blocks(page, "console", "python", "toml"):
        if language == "python":
            exec(text, names)
            capsys.readouterr()
        elif language == "toml" and text.startswith("format = "):
            Path("beam.toml").write_text(text, encoding="utf-8")
            load_case("beam.toml")
        elif language == "console":
            for command, shown in re.findall(
                r"(?ms)^\$ (.*?)\n(.*?)(?=^\$ |\Z)", text.replace("\\\n", "")
            ):
                program, *arguments = shlex.split(command, comments=True)
                assert program == "tccfem", command
                _, out, err = run(*arguments)
                assert_shown(shown, out + err)
    pyplot.close("all")


@pages
def test_commands_that_are_only_named_exist_with_their_options(page, run):
    for _, text in blocks(page, "sh"):
        for name, rest in re.findall(r"(?m)^tccfem (\w+)(.*)", text.replace("\\\n", "")):
            status, shown, _ = run(name, "--help")
            assert status == 0, name
            for option in re.findall(r"--[\w-]+", rest.split("#")[0]):
                assert option in shown, (name, option)


@pages
def test_links(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


@pages
def test_formulas_have_nothing_that_github_reads_as_markdown(page):
    prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text(encoding="utf-8"))
    for formula in re.findall(r"\$\$?([^$]+)\$\$?", prose):
        assert not re.search(r"[*|<]|\\[^a-zA-Z ]|[)\]}']_", formula), formula


def test_every_picture_is_shown():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    shown = set(re.findall(r"images/([\w.-]+)\)", text))
    assert {path.name for path in (ROOT / "docs" / "images").iterdir()} == shown


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_option_is_in_the_manual(name, run):
    manual = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert f"`{name}" in manual
    for option in set(re.findall(r"(?m)^  (--[\w-]+)", run(name, "--help").out)):
        assert option in manual, option
