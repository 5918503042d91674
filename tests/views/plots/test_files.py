import csv
import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text

import tccfem
from tccfem import StrainLoad, example, save_plot, solve
from tccfem.cli import COMMANDS
from tccfem.views.blocks import picture_in
from tccfem.views.notebook import blocks_of
from tccfem.views.plots.curves import draw_overview
from tccfem.views.plots.figures import Print
from tccfem.views.studies.sweep import draw_sweep
from tests.beams import FLOOR


def rows(path, series):
    with open(path, encoding="utf-8", newline="") as stream:
        return [row for row in csv.DictReader(stream) if row["series"] == series]


def test_width_and_font_size_are_those_of_the_file_and_text_stays_text(run, floor_file):
    for name in ("a.svg", "a.pdf", "a.png"):
        sized = "--width", "9cm", "--font-size", "7"
        assert run("modes", floor_file, "--plot", name, *sized).status == 0
    root = ElementTree.parse("a.svg").getroot()
    assert float(root.get("width").removesuffix("pt")) == pytest.approx(90 / 25.4 * 72)
    styles = {own.text: own.get("style") for own in root.iter("{http://www.w3.org/2000/svg}text")}
    assert " 7px" in styles["x, m"] and " 7px" in styles["6"]
    pdf = Path("a.pdf").read_bytes()
    assert float(re.search(rb"MediaBox \[ 0 0 (\S+)", pdf)[1]) == pytest.approx(90 / 25.4 * 72)
    assert b"/FontFile2" in pdf and b"/ToUnicode" in pdf and b"/Type3" not in pdf
    assert imread("a.png").shape[1] == pytest.approx(90 / 25.4 * 300, abs=1)


def test_every_command_that_plots_takes_all_the_options(run):
    plotting = {name: text for name in COMMANDS if "--plot " in (text := run(name, "--help").out)}
    assert len(plotting) >= 10
    assert all(flag in text for text in plotting.values() for flag in ("--width", "--font-size"))
    drawings = {name for name, text in plotting.items() if "--plot-data" not in text}
    assert drawings == {"check", "schedule"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--width 90", "--width: is for --plot"),
        ("--plot a.png --width 9", "from 30 to 600 mm"),
        ("--plot a.png --width 9kN", "wrong unit"),
        ("--plot a.png --font-size nan", "from 4 to 40 points"),
        ("--plot a.png --width 30 --font-size 40", "leave it no room"),
        ("--plot a.csv", "--plot-data writes a CSV"),
        ("--plot-data a.png", "ends in .csv"),
    ],
)
def test_bad_options_write_nothing(run, floor_file, options, message):
    status, _, err = run("modes", floor_file, *options.split())
    assert status == 2 and message in " ".join(err.split()) and not list(Path().iterdir())


def test_the_data_replace_neither_an_input_nor_the_table_of_a_sweep(run, floor_file):
    run("new", "karmazinova-160")
    files = "karmazinova-160.toml", "karmazinova-160.csv"
    assert "is an input" in run("lab", *files, "--plot-data", files[1]).err
    both = "--out", "r.csv", "--plot-data", "./r.csv"
    assert "is also the name" in run("sweep", floor_file, "--vary", "beam.span=4m,5m", *both).err


def test_the_data_of_curves(run, floor_file):
    assert run("compare", floor_file, "--plot-data", "a.csv").status == 0
    curve = rows("a.csv", "gamma")
    # Čizmar and Vrančić's floor by the gamma method, as in test_curves.
    assert max(float(row["y"]) for row in curve) == pytest.approx(10.5493, rel=1e-4)
    assert {(r["panel"], r["x axis"], r["y axis"]) for r in curve} == {
        ("1", "x, m", "Deflection, mm")
    }
    assert {row["panel"] for row in rows("a.csv", "fe1d, joint 1")} == {"2", "3"}


def test_the_data_of_maps(tmp_path):
    save_plot(errors := tccfem.error_map(FLOOR), path := tmp_path / "a.csv", "deflection")
    cells = rows(path, "its own loads, deflection")
    wanted = errors.x[1], errors.y[0], 100 * errors.errors["case"]["deflection"][0, 1]
    assert [float(cells[1][key]) for key in "xyz"] == pytest.approx(wanted)
    vary = {"beam.span": "4m:8m:10", "part.joist.height": "200mm:400mm:9"}
    save_plot(study := tccfem.sweep(example("floor"), vary, models="gamma"), path, "deflection")
    found = {(row["x"], row["y"]): float(row["z"]) for row in rows(path, "gamma")}
    assert len(found) == 90 and found["4", "400"] == pytest.approx(
        study.columns["gamma.deflection"][8]
    )


def test_a_name_stays_text_in_the_data(tmp_path):
    ax = tccfem.plot(solve(FLOOR), ax=Figure().add_subplot(), label="=1+$1")
    save_plot(ax, tmp_path / "a.csv")
    assert rows(tmp_path / "a.csv", "'=1+$1, fe1d")


def test_rounding_noise_gets_no_panel():
    # A free strain does not stress a simply supported beam of one part, nor bend it.
    swelling = [StrainLoad(part="joist", value=1e-3)]
    joist = replace(FLOOR, parts=FLOOR.parts[1:], connections=[], loads=swelling)
    draw_overview(figure := Figure(), solve(joist))
    (only,) = figure.axes
    assert only.get_ylabel() == "Deflection, mm" and not np.any(only.lines[0].get_ydata())
    study = tccfem.sweep(example("floor"), {"beam.span": "4m,5m"}, models="transformed")
    assert not study.columns["transformed.tension:slab"].any()
    draw_sweep(figure := Figure(), study)
    assert "tension in slab (MPa)" not in [ax.get_ylabel() for ax in figure.axes]


def test_a_sweeps_legend_has_the_looks_of_all_its_panels():
    study = tccfem.sweep(example("floor-to-failure"), {"beam.span": "4m,5m"}, models="gamma,push")
    draw_sweep(figure := Figure(), study, ["deflection", "failure_load"])
    (legend,) = figure.legends
    shown = {own.get_label(): own.get_color() for own in legend.legend_handles}
    assert len(set(shown.values())) == 2
    assert all(shown[own.get_label()] == own.get_color() for ax in figure.axes for own in ax.lines)


@pytest.fixture(scope="module")
def eight():
    study = tccfem.layouts([example("strip-to-failure")], failure=True)
    (plain, row), names = study.rows, [f"a strip on the soffit, number {n}" for n in range(8)]
    return replace(
        study,
        rows=[plain, *(replace(row, name=name) for name in names)],
        beams=study.beams[:1] + study.beams[1:] * 8,
        pushes=study.pushes | dict.fromkeys(names, study.pushes[row.name]),
    )


def test_layouts_are_drawn_to_failure(eight, tmp_path):
    save_plot(eight, tmp_path / "a.csv")
    for row in eight.rows:
        curve = [own for own in rows(tmp_path / "a.csv", row.name) if own["panel"] == "1"]
        assert len(curve) > 20 and float(curve[-1]["y"]) == pytest.approx(row.failure_load / 1e3)
    assert len({own.get_color() for own in tccfem.plot(eight, ax=Figure().gca()).lines}) == 9


@pytest.mark.parametrize("width", [None, 90])
def test_the_labels_of_eight_layouts_do_not_overprint(eight, width):
    with picture_in(blocks_of(eight)).drawn(Print(width)) as figure:
        figure.draw_without_rendering()
        ticks = {t for ax in figure.axes for t in (*ax.get_xticklabels(), *ax.get_yticklabels())}
        named = {t for t in figure.findobj(Text) if re.search("[a-z]", t.get_text())}
        boxes = [(t.get_text(), t.get_window_extent()) for t in named if t.get_visible()]
    assert len(boxes) > 35 and named & ticks
    for (one, first), (other, second) in combinations(boxes, 2):
        assert not first.overlaps(second), (one, other)
    assert all(figure.bbox.padded(1).contains(*p) for _, box in boxes for p in box.corners())


@pytest.mark.parametrize("command", ["solve", "modes", "push", "prestress"])
def test_the_title_can_go(run, tmp_path, command):
    case = "prestressed-strip" if command == "prestress" else "strip-to-failure"
    call = command, tccfem.example(case), "--set", "title=Heading"
    for flags in ([], ["--no-title"]):
        assert run(*call, *flags, "--plot", "a.svg").status == 0
        assert (">Heading" in (tmp_path / "a.svg").read_text(encoding="utf-8")) == (not flags)
    assert "is for --plot" in run(*call, "--no-title").err


def test_numbers_have_no_width(tmp_path):
    with pytest.raises(tccfem.InputError, match="is for a picture"):
        tccfem.save_plot(tccfem.solve(tccfem.example("floor")), tmp_path / "a.csv", width=90)


def test_a_legend_leaves_a_narrow_plot_its_width():
    modes = tccfem.modes(tccfem.load_case(tccfem.example("floor")), 3)
    with picture_in(blocks_of(modes)).drawn(Print(90)) as figure:
        figure.draw_without_rendering()
        assert figure.axes[0].get_position().width > 0.75
