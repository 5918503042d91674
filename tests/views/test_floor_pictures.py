"""Whole floors in plots and in scenes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure

import tccfem
from tccfem import Connection, Design, Floor, InputError, Material, PointLoad, UniformLoad, solve
from tccfem.methods import METHODS
from tccfem.studies.assess.report import dossier
from tccfem.views.plots.series import series_of
from tccfem.views.report.chapters import chapters
from tccfem.views.report.document import Drawing, plain
from tests.views.scene.test_scene import labels, scene, solids, volume
from tests.whole_floors import five_joists

FLOOR = five_joists(
    UniformLoad(value=1.4, name="people"),
    UniformLoad(value=3.0, y=700, start=500, end=2500, name="$partition$"),
    PointLoad(value=2e4, at=2000, y=600, name="safe"),
    length=3000,
    floor=Floor(beams=3, edges=["supported", "free"]),
    connections=[Connection(stiffness=5e4, spacing=500)],
)
models = pytest.mark.parametrize(
    "model", [name for name, own in METHODS.items() if own.floor and own.by_elements]
)


@cache
def solved(model):
    return solve(FLOOR, model, refine=0.5 if model == "fe3d" else 1)


def plotted(subject, quantity=None):
    return tccfem.plot(subject, quantity, Figure().add_subplot())


def test_the_plan_has_the_beams_the_edges_the_loads_and_the_dimensions():
    ax = plotted(FLOOR)
    places = {text.get_text(): text.xy for text in ax.texts}
    assert [places[number][1] for number in "123"] == pytest.approx([-0.7, 0, 0.7])
    assert places["supported edge"][1] == -1.05 == -places["free edge"][1]
    assert places["B"] == pytest.approx((2, 0.6))
    assert {"3000", "3 × 700 = 2100"} < set(places)
    assert [text.get_text() for text in ax.get_legend().texts] == [
        "support",
        "All over: people, 2 kN/m²",
        r"A: \$partition\$, 3 kN/m",
        "B: safe, 20 kN",
    ]


def test_a_floors_section_is_all_of_it():
    assert plotted(FLOOR, "section").dataLim.intervalx == pytest.approx([-1050, 1050])


@models
def test_a_result_is_drawn_across_the_floor_and_along_the_beam_that_deflects_most(model):
    result = solved(model)
    slab, beams = filter(None, map(series_of, plotted(result, "deflection_across").lines))
    x = result.peaks["deflection"].x
    assert beams.y == pytest.approx([own.deflection(x) for own in result.beams])
    assert slab.y[0] == pytest.approx(0, abs=1e-3 * beams.y[-1])
    along = plotted(result, "deflection")
    assert along.get_title().startswith("Beam 3")
    assert along.lines[0].get_ydata().max() == pytest.approx(beams.y[-1], rel=1e-3)
    with pytest.raises(InputError, match="quantity"):
        plotted(result.beams[0], "deflection_across")


@models
def test_the_scene_has_each_beam_in_its_place_under_one_slab(model):
    result = solved(model)
    shown = scene(result, scale=1)
    for y, own, joist in zip((-700, 0, 700), result.beams, solids(shown, "joist"), strict=True):
        middle = abs(joist.points[:, 0] - 1500) < 60
        assert (joist.points[:, 1].min() + joist.points[:, 1].max()) / 2 == pytest.approx(y)
        assert joist.values[middle].mean() == pytest.approx(own.deflection(1500), rel=0.03)
    slabs = solids(shown, "slab")
    first = np.cumsum([0, *(len(own.points) for own in slabs)])
    whole = replace(
        slabs[0],
        points=np.concatenate([own.points for own in slabs]),
        triangles=np.concatenate([own.triangles + n for own, n in zip(slabs, first, strict=False)]),
    )
    assert volume(whole) == pytest.approx(3000 * 2100 * 60)
    forces = [abs(own.connections[0].forces).max() / 1e3 for own in result.beams]
    assert [own.values.max() for own in solids(shown, "connector")] == pytest.approx(forces)
    assert labels(shown, "number") == ["1", "2", "3"]
    assert labels(shown, "placed") == ["$partition$, 3 kN/m", "safe, 20 kN"]
    assert "Beam 3 deflects most" in shown.caption and "people, 2 kN/m² all over" in shown.caption
    assert shown.details[0].title.startswith("Beam 3. Slip")


def test_a_cut_along_the_floor_leaves_what_is_behind_it():
    shown = scene(solved("fe3d"), cut_along=350, field="slip")
    (joist,) = solids(shown, "joist")
    assert abs(joist.values).max() == pytest.approx(
        abs(solved("fe3d").beams[2].connections[0].slip.peak().value), rel=0.02
    )
    assert labels(shown, "number") == ["3"]
    (slab,) = solids(shown, "slab")
    assert volume(slab) == pytest.approx(3000 * 700 * 60)


def test_the_report_has_the_plan_and_names_the_beam_that_governs():
    wall = UniformLoad(value=6.0, y=350, name="wall", action="permanent")
    parts = [
        replace(part, material=Material(grade=grade))
        for part, grade in zip(FLOOR.parts, ("C25/30", "C24"), strict=True)
    ]
    floor = replace(
        FLOOR, floor=Floor(beams=2), parts=parts, loads=[wall], design=Design(vibration=False)
    )
    items = list(chapters(dossier(floor, {}, 0.05, 0.5), ""))
    drawings = [own for own in items if isinstance(own, Drawing)]
    text = str(plain(own for own in items if not isinstance(own, Drawing)))
    text += " ".join(own.caption for own in drawings)
    text += next(own for own in drawings if "The plan" in own.caption).picture.svg().decode()
    for words in (
        "beam 2, which governs",
        "A: wall, 6 kN/m",
        "6 kN/m, all along, from y = 300 to 400 mm",
        "The largest ratio of each beam",
        "Of beam 2, which governs",
        "The floor has 2 of them",
        "This is beam 2, which deflects most by hand",
        "The deflection of each beam",
        "beams = 2",
    ):
        assert words in text


def test_a_floors_second_mode_goes_down_on_one_side_and_up_on_the_other():
    shape = tccfem.modes(replace(FLOOR, floor=Floor(beams=3)), 2).shapes[1]
    shown = scene(shape)
    low, middle, high = (own.values.mean() for own in solids(shown, "joist"))
    assert low == pytest.approx(-high, rel=0.02) and abs(middle) < 0.02 * abs(high)
    assert shown.caption.startswith("Mode 2 at") and not solids(shown, "connector")
