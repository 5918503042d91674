import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import tccfem
from tccfem import InputError, example, load_case, plot, solve
from tests.beams import FLOOR


@pytest.fixture
def ax():
    return Figure(figsize=(4, 3)).add_subplot()


@pytest.fixture(scope="module")
def pushes():
    cases = ({"part.beam.height": f"{depth} mm"} for depth in (140, 220, 300))
    return [tccfem.push(load_case(example("strip-to-failure"), own), steps=8) for own in cases]


def entries(ax):
    legend = ax.get_legend()
    pairs = zip(legend.get_texts(), legend.legend_handles, strict=True)
    return {text.get_text(): to_hex(handle.get_color()) for text, handle in pairs}


def test_three_curves_to_failure_have_three_colours_and_all_show(ax, pushes):
    for own in pushes:
        plot(own, ax=ax)
        ax.get_ylim()  # as a notebook would, between two cells
    curves = [line for line in ax.lines if line.get_label().endswith("fe1d")]
    assert [line.get_label() for line in curves] == [f"beam {n}, fe1d" for n in (1, 2, 3)]
    assert len({line.get_color() for line in curves}) == 3
    for line, own in zip(curves, pushes, strict=True):
        assert line.get_ydata()[-1] == pytest.approx(own.failure_load / 1e3)
        assert line.get_ydata()[-1] < ax.get_ylim()[1] and own.deflections[-1] < ax.get_xlim()[1]
        assert entries(ax)[line.get_label()] == to_hex(line.get_color())
    assert ax.get_ylim()[0] == 0


def test_labels_and_styles_are_the_callers(ax, pushes):
    plot(pushes[0], "fe1d", ax, label="shallow")
    plot(pushes[1], "fe1d", ax, label="_deep $", color="#0072B2", linestyle=":")
    assert list(entries(ax)) == ["shallow", r" _deep \$"]
    shallow, deep = entries(ax).values()
    assert deep == "#0072b2" != shallow
    assert [line.get_linestyle() for line in ax.lines if len(line.get_xdata()) > 1] == ["-", ":"]


def test_beams_go_by_their_files_and_places_that_differ_leave_the_axis(ax):
    for name in ("floor", "floor-point-load"):
        plot(solve(example(name)), "stress", ax)
    assert list(entries(ax)) == ["floor at x = 2.94 m", "floor-point-load at x = 3 m"]
    assert ax.get_xlabel() == "Stress, MPa (tension positive)"


def test_models_of_one_beam_keep_their_own_looks(ax):
    for model in ("gamma", "fe1d"):
        plot(solve(FLOOR, model), ax=ax)
    assert entries(ax) == {"gamma": "#d55e00", "fe1d": "#0072b2"}


def test_what_the_user_has_put_on_the_axes_stays(ax, pushes):
    (mine,) = ax.plot([0, 1], [0, 1], color="#0072B2", label="test")
    ax.set(title="Mine", ylabel="F", xlim=(0, 5))
    with matplotlib.rc_context({"axes.prop_cycle": "cycler(color=['#123456'])"}):
        plot(pushes[0], "fe1d", ax)
    assert (ax.get_title(), ax.get_ylabel(), ax.get_xlim()) == ("Mine", "F", (0, 5))
    assert entries(ax)["test"] == "#0072b2" and entries(ax)["fe1d"] == "#123456"
    assert mine.get_label() == "test"


def test_creep_curves_grow_their_limits(ax):
    for span in ("4 m", "8 m"):
        found = tccfem.creep(load_case(example("floor"), {"beam.span": span}), steps=12)
        plot(found, ax=ax)
    assert ax.get_ylim()[0] == 0 and ax.get_ylim()[1] > found.peaks["deflection"][-1]


def test_a_given_figure_keeps_its_size_and_a_quantity_is_never_ignored():
    errors = tccfem.error_map(FLOOR)
    study = tccfem.sweep(example("floor"), {"beam.span": "4m:6m:3"})
    for subject in (errors, study):
        figure = Figure(figsize=(4, 3))
        plot(subject, ax=figure.add_subplot())
        assert tuple(figure.get_size_inches()) == (4, 3) and len(figure.axes) > 2
        for wrong in ("slipp", ""):
            with pytest.raises(InputError, match="quantity"):
                plot(subject, wrong, Figure().add_subplot())
    one = plot(errors, "connector_force", Figure().add_subplot())
    assert [own.get_title() for own in one.figure.axes] == ["connector force", ""]
    mine = Figure().add_subplot()
    assert plot(study, "deflection", mine) is mine
    assert np.allclose(mine.lines[1].get_ydata(), study.columns["fe1d.deflection"])


def test_a_quantity_that_the_beam_lacks_says_so(ax):
    plot(solve(FLOOR), "bond_stress", ax)
    assert [own.get_text() for own in ax.texts] == ["This beam has no bond stress"]


def test_a_wrong_style_draws_nothing(ax):
    with pytest.raises(InputError, match="colour: must be a style"):
        plot(solve(FLOOR), ax=ax, colour="red")
    assert not ax.lines
