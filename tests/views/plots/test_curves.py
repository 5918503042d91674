import pytest
from matplotlib.figure import Figure

from tccfem import compare, plot, solve
from tccfem.views.plots.curves import draw_overview
from tests.beams import FLOOR, REFERENCE


def test_plot_draws_each_model_on_the_given_axes():
    ax = Figure().add_subplot()
    assert plot(compare(FLOOR), "deflection", ax) is ax
    peaks = {line.get_label(): max(line.get_ydata()) for line in ax.lines}
    assert (peaks["gamma"], peaks["fe1d"]) == pytest.approx((10.5493, 11.05999), rel=1e-4)


def test_plot_makes_its_own_axes():
    assert plot(solve(FLOOR), "slip").get_ylabel() == "Slip, mm"


@pytest.mark.parametrize(
    ("name", "panels"), [("three-parts", 4), ("glulam-bars", 4), ("carbon-strip", 6)]
)
def test_overview_has_no_empty_panel(name, panels):
    draw_overview(figure := Figure(), compare(REFERENCE[name]))
    assert len(figure.axes) == panels
    assert all(ax.get_legend() for ax in figure.axes)
