"""A view is data: it prints nothing, and each front end renders the same blocks."""

import ast
from pathlib import Path

import tccfem
from tccfem.cli import terminal
from tccfem.views.blocks import Bullets, Picture, Table, Text
from tccfem.views.studies.comparison import comparison_blocks
from tccfem.views.text.markup import html


def test_the_terminal_and_html_have_every_cell_of_a_view(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    blocks = list(comparison_blocks(tccfem.compare(tccfem.example("floor"))))
    assert {type(block) for block in blocks} == {Text, Bullets, Table, Picture}
    page = html(blocks)
    assert capsys.readouterr().out == ""
    terminal.show(blocks)
    printed = capsys.readouterr().out
    cells = [cell for b in blocks if isinstance(b, Table) for row in b.rows for cell in row]
    assert cells and all(cell in printed and f">{cell}</td>" in page for cell in cells)


def test_an_empty_table_or_list_has_no_title(capsys):
    blocks = [Table("Title", ["a"], iter(())), Bullets(iter(()), "Title")]
    terminal.show(blocks)
    assert (html(blocks), capsys.readouterr().out) == ("", "")


def test_no_view_prints():
    for path in (Path(tccfem.__file__).parent / "views").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        words = {getattr(node, "id", None) or getattr(node, "attr", None) for node in nodes}
        assert not words & {"print", "stdout", "stderr"}, path


def test_a_long_table_looks_like_a_short_one(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    rows = [["梁 [red]", "", "1.5", "holds"], ["a\tb", "mm", "-12.25", ""]]

    def lines(count):
        terminal.show([Table("Title", ["name", "", "value", "verdict"], rows * count, 2)])
        return capsys.readouterr().out.splitlines()

    short, long = lines(1), lines(terminal.WRAPPED_CELLS)
    assert long[: len(short)] == short and long[-2:] == short[-2:]
    assert len(long) == len(short) - 2 + 2 * terminal.WRAPPED_CELLS
