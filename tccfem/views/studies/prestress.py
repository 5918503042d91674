"""`prestress` as blocks and as a plot."""

from tccfem.beam.values import require_choice
from tccfem.studies.prestress import Prestressing
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.curves import along_the_beam
from tccfem.views.plots.figures import Axes, Figure, headline, literal, panels
from tccfem.views.plots.overlay import legend
from tccfem.views.text.words import figure

_HELD = {"release": "at release, without loads or factors", "check": "in check, with the loads"}
_TITLES = {"camber": "Camber, mm", "reinforcement_stress": "Stress from the prestress, MPa"}


def prestress_blocks(found: Prestressing) -> Blocks:
    yield from warnings(found.notes)
    first, last = (figure(found.camber[time]) for time in found.results)
    yield Text(f"The camber is {first} mm at first, and {last} mm in the end.", "bold")
    yield Table(
        f"Stresses from the prestress alone, by {found.results['initial'].model}, in MPa",
        ["", "at x\nmm", "tensioned\nto", "lost at\nrelease", "initial", "lost by\ncreep", "final"],
        (
            [
                own.name,
                f"{own.x:.0f}",
                *map(figure, (own.prestress, own.loss_at_release, own.initial)),
                *map(figure, (own.loss_by_creep, own.final)),
            ]
            for own in found.reinforcement
        ),
    )
    yield Table(
        "The force that each end must anchor, in kN",
        [
            "",
            "held by",
            "at x\nmm",
            "prestress\nalone",
            "with loads,\ninitial",
            "with loads,\nfinal",
        ],
        (
            [
                end.name,
                "a clamp" if end.clamped else "the bond",
                f"{end.x:.0f}",
                *(figure(force / 1e3) for force in (end.release, end.initial, end.final)),
            ]
            for end in found.ends
        ),
        text_columns=2,
    )
    held = ((stress, _HELD[name]) for name, stress in found.largest_unclamped.items())
    yield Bullets(
        [f"{figure(stress)} MPa {when}" for stress, when in held if stress is not None],
        "The largest prestress that ends without clamps hold",
    )
    yield Bullets(remarks(found.notes), "Notes")
    yield Picture(lambda sheet: _draw(sheet, found))


def plot_prestress(found: Prestressing, quantity: str, ax: Axes) -> None:
    require_choice(quantity, tuple(_TITLES), "quantity")
    for (time, result), style in zip(found.results.items(), ("-", "--"), strict=True):
        curves = {f"{name}, {time}": own.stress for name, own in result.reinforcement.items()}
        for name, curve in ({time: -result.deflection} if quantity == "camber" else curves).items():
            x, values = curve.trace()
            ax.plot(x / 1e3, values, style, label=literal(name))
    along_the_beam(ax, found.beam, _TITLES[quantity])
    ax.grid(alpha=0.25)
    legend(ax)


def _draw(sheet: Figure, found: Prestressing) -> None:
    shown = list(_TITLES)[: 1 + bool(found.reinforcement)]
    for quantity, ax in zip(shown, panels(sheet, len(shown), (5.5, 3.5)), strict=True):
        plot_prestress(found, quantity, ax)
    headline(sheet, found.beam.title)
