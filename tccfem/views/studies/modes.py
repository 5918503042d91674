"""`modes` in the terminal and as a plot."""

from typing import TYPE_CHECKING

from tccfem.studies.modes import Modes
from tccfem.views.plots.curves import along_the_beam
from tccfem.views.plots.figures import COLOURS, DASHES, literal
from tccfem.views.text import terminal
from tccfem.views.text.words import figure, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def show_modes(modes: Modes) -> None:
    first = figure(modes.frequencies[0])
    terminal.say(f"The lowest frequency is {first} Hz, with {figure(modes.mass)} kg/m.", "bold")
    rows = [[str(number), figure(own)] for number, own in enumerate(modes.frequencies, 1)]
    for row, hand, own in zip(rows, modes.hand or (), modes.frequencies, strict=False):
        row += [figure(hand), percent(hand / own - 1)]
    header = ["mode", "fe1d, Hz", *(["by hand, Hz", "error"] if modes.hand else [])]
    terminal.table(": ".join(filter(None, ["Frequencies", modes.beam.title])), header, rows, 0)
    hand_note = (
        "By hand, one EI_ef serves every mode. In truth a shorter wave slips more, and is softer."
    )
    terminal.notes([hand_note] * bool(modes.hand and modes.beam.connections) + modes.notes)


def plot_modes(modes: Modes, ax: "Axes") -> "Axes":
    """The deflection of each mode."""
    for index, (frequency, shape) in enumerate(zip(modes.frequencies, modes.shapes, strict=True)):
        x, deflection = shape.deflection.trace()
        label = f"mode {index + 1}: {figure(frequency)} Hz"
        ax.plot(x / 1e3, deflection, DASHES[index % 4], color=COLOURS[index % 6], label=label)
    along_the_beam(ax, modes.beam, "Deflection over its peak")
    ax.set_title(literal(modes.beam.title))
    ax.yaxis.set_inverted(True)
    ax.grid(alpha=0.25)
    columns = 1 + (len(modes.shapes) - 1) // 15
    ax.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1), ncols=columns)
    return ax
