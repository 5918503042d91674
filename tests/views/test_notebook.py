import pytest
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import tccfem
from tccfem import example, load_case

NAME = "<b>slab</b>"


def floor(name="floor"):
    return load_case(example(name), {"part.slab.name": NAME})


# What each function returns, a word from its table, and whether it has a plot.
SUBJECTS = {
    "beam": (floor, "14.97 kN/mm", True),
    "solve": (lambda: tccfem.solve(floor()), "11.06", True),
    "solid": (lambda: tccfem.solve(floor(), "fe2d"), "11.0", True),
    "compare": (lambda: tccfem.compare(floor()), "10.55", True),
    "check": (lambda: tccfem.check(floor()), "bearing", False),
    "capacity": (lambda: tccfem.capacity(load_case(example("tajnik"))), "kNm", False),
    "layouts": (lambda: tccfem.layouts({NAME: load_case(example("flat-strip"))}), "12.08", True),
    "modes": (lambda: tccfem.modes(floor()), "Hz", True),
    "push": (lambda: tccfem.push(floor("floor-to-failure"), steps=5), "fails", True),
    "creep": (lambda: tccfem.creep(floor(), steps=12), "en1995", True),
    "lab": (
        lambda: tccfem.lab(
            load_case(example("karmazinova-220")), example("karmazinova-220").with_suffix(".csv")
        ),
        "MPa",
        True,
    ),
    "sweep": (lambda: tccfem.sweep(example("floor"), {"beam.span": "4m:6m:3"}), "3", True),
    "scatter": (lambda: tccfem.scatter([floor()], models="fe1d", samples=10), "5% value", True),
    "map": (lambda: tccfem.error_map(floor()), "%", True),
    "optimize": (
        lambda: tccfem.optimize(example("floor"), deflection="L/400", spacings=["120mm", "300mm"]),
        "connectors",
        True,
    ),
}


@pytest.mark.parametrize("name", SUBJECTS)
def test_everything_shows_as_html_and_plots_on_given_axes(name, capsys):
    make, word, has_plot = SUBJECTS[name]
    subject = make()
    page = subject._repr_html_()
    assert word in page and "<b>" not in page and capsys.readouterr().out == ""
    if not has_plot:
        with pytest.raises(TypeError, match="has no plot"):
            tccfem.plot(subject)
        return
    figure = Figure()
    mine, other = figure.subplots(1, 2)
    drawn = tccfem.plot(subject, ax=mine)
    assert isinstance(drawn, Axes) and drawn.has_data() and not other.has_data()
    assert (drawn is mine) == (name not in ("sweep", "map", "lab"))
    assert tccfem.plot(subject).has_data()
    pyplot.close("all")


def test_an_unknown_quantity_is_refused():
    with pytest.raises(tccfem.InputError, match='did you mean "slip"'):
        tccfem.plot(tccfem.solve(floor()), "slipp", Figure().add_subplot())


def test_a_sweep_in_memory_claims_no_file():
    page = tccfem.sweep(example("floor"), {"beam.span": "4m,5m"})._repr_html_()
    assert "2 beams" in page
    assert "Wrote" not in page
