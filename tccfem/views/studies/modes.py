"""`modes` as blocks and as a plot."""

from tccfem.studies.modes import Modes
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text
from tccfem.views.plots.curves import along_the_beam
from tccfem.views.plots.figures import COLOURS, DASHES, Axes, headline
from tccfem.views.plots.overlay import legend
from tccfem.views.studies.floor import floor_modes_blocks
from tccfem.views.text.words import figure, percent, titled


def modes_blocks(modes: Modes) -> Blocks:
    if modes.beam.floor:
        yield from floor_modes_blocks(modes)
        return
    first = figure(modes.frequencies[0])
    yield Text(f"The lowest frequency is {first} Hz, with {figure(modes.mass)} kg/m.", "bold")
    rows = [[str(number), figure(own)] for number, own in enumerate(modes.frequencies, 1)]
    for row, hand, own in zip(rows, modes.hand or (), modes.frequencies, strict=False):
        row += [figure(hand), percent(hand / own - 1)]
    header = ["mode", "fe1d, Hz", *(["by hand, Hz", "error"] if modes.hand else [])]
    yield Table(titled("Frequencies", modes.beam), header, rows, 0)
    hand_note = (
        "By hand, one EI_ef serves every mode. In truth a shorter wave slips more, and is softer."
    )
    yield Bullets([hand_note] * bool(modes.hand and modes.beam.connections) + modes.notes, "Notes")
    yield Picture(lambda sheet: plot_modes(modes, sheet.add_subplot()), (10, 4.5))


def plot_modes(modes: Modes, ax: Axes) -> None:
    """The deflection of each mode."""
    for index, (frequency, shape) in enumerate(zip(modes.frequencies, modes.shapes, strict=True)):
        x, deflection = shape.deflection.trace()
        label = f"mode {index + 1}: {figure(frequency)} Hz"
        ax.plot(x / 1e3, deflection, DASHES[index % 4], color=COLOURS[index % 6], label=label)
    along_the_beam(ax, modes.beam, "Deflection over its peak")
    headline(ax, modes.beam.title)
    ax.yaxis.set_inverted(True)
    ax.grid(alpha=0.25)
    columns = 1 + (len(modes.shapes) - 1) // 15
    legend(ax, loc="upper left", bbox_to_anchor=(1, 1), ncols=columns)
