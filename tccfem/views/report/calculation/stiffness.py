"""The steps from the section to its effective stiffness."""

from collections.abc import Iterator, Sequence

from tccfem.analytic.layers import Layer, layers
from tccfem.beam import Beam
from tccfem.beam.shapes.shapes import Box
from tccfem.layout.section import net_section
from tccfem.views.report.calculation.steps import Step, filled, number


def stiffness(beam: Beam, working: dict[str, float]) -> Iterator[Step]:
    x = (working["from"] + working["to"]) / 2
    stack = layers(beam, x)
    for index, layer in enumerate(stack):
        yield from _layer(beam, index, layer, x)
    factors = [working[f"gamma:{part.name}"] for part in beam.parts]
    if "effective_length" in working:
        yield Step("l", "the effective length, B.1.2", "", working["effective_length"], "mm")
    for joint, connection in enumerate(beam.connections, 1):
        if (k := working.get(f"k:{joint}")) is not None:
            spacing, outer = working.get(f"s_ef:{joint}"), 2 * joint - 2
            numbers = (
                filled("{} / {}", connection.stiffness, spacing)
                if connection.stiffness and spacing
                else ""
            )
            yield Step(
                f"k{joint}",
                f"K / s_ef of joint {joint}" if numbers else "given",
                numbers,
                k,
                "N/mm²",
            )
            numbers = filled(
                "1 / (1 + π² × {} / ({} × {}²))", stack[outer].EA, k, working["effective_length"]
            )
            yield Step(
                f"γ{outer + 1}",
                "1 / (1 + π² EA / (k l²)), (B.5); else γ = 1",
                numbers,
                factors[outer],
            )

    def total(template: str, *columns: Sequence[float]) -> str:
        return " + ".join(filled(template, *row) for row in zip(*columns, strict=True))

    axial, heights, axis = [s.EA for s in stack], [s.z for s in stack], working["neutral_axis"]
    numbers = (
        f"({total('{} × {} × {}', factors, axial, heights)}) / ({total('{} × {}', factors, axial)})"
    )
    yield Step("z0", "Σ γ EA z / Σ γ EA, the neutral axis", numbers, axis, "mm")
    for index, z in enumerate(heights, 1):
        yield Step(f"a{index}", "z0 − z, (B.6)", filled("{} - {}", axis, z), axis - z, "mm")
    numbers = total(
        "{} + {} × {} × {}²", [s.EI for s in stack], factors, axial, [axis - z for z in heights]
    )
    yield Step("EI_ef", "Σ (EI + γ EA a²), (B.1)", numbers, working["EI_ef"], "N mm²")


def _layer(beam: Beam, index: int, layer: Layer, x: float) -> Iterator[Step]:
    part, base, n = beam.parts[index], beam.undersides[index], index + 1
    modulus, shape = part.material.elastic.E, part.shape
    own = [placed for placed in beam.placements if placed.part == index and placed.present(x)]
    if isinstance(shape, Box) and not own:
        yield Step(
            f"EA{n}",
            f"E b h of {part.name}",
            filled("{} × {} × {}", modulus, shape.width, shape.height),
            layer.EA,
            "N",
        )
        yield Step(
            f"EI{n}",
            "E b h³ / 12",
            filled("{} × {} × {}³ / 12", modulus, shape.width, shape.height),
            layer.EI,
            "N mm²",
        )
        yield Step(
            f"z{n}",
            "its centroid above the beam's underside",
            filled("{} + {} / 2", base, shape.height),
            layer.z,
            "mm",
        )
        return
    net = net_section(beam, index, x)
    pieces = [(modulus, net.area, net.z + base, net.inertia)]
    pieces += [
        (placed.modulus, placed.shape.area, placed.shape.z + base, placed.shape.inertia)
        for placed in own
    ]
    names = ", ".join(
        [f"{part.name} (net)" if own else part.name, *(placed.item.name for placed in own)]
    )
    yield Step(
        f"EA{n}",
        f"Σ E A of {names}",
        " + ".join(filled("{} × {}", *p[:2]) for p in pieces),
        layer.EA,
        "N",
    )
    moments = " + ".join(filled("{} × {} × {}", *p[:3]) for p in pieces)
    yield Step(
        f"z{n}",
        "Σ E A z / EA, above the beam's underside",
        f"({moments}) / {number(layer.EA)}",
        layer.z,
        "mm",
    )
    numbers = " + ".join(
        filled("{} × ({} + {} × {}²)", e, i, a, z - layer.z) for e, a, z, i in pieces
    )
    yield Step(f"EI{n}", "Σ E (I + A d²), d from that centroid", numbers, layer.EI, "N mm²")


def fossetti_stiffness(beam: Beam, working: dict[str, float]) -> Iterator[Step]:
    modulus, width, depth, omega = (
        working["E_0"],
        beam.parts[0].shape.width,
        beam.depth,
        working["omega"],
    )
    added = (
        " + ".join(
            filled("{} × {}", placed.modulus, placed.shape.area) for placed in beam.placements
        )
        or "0"
    )
    yield Step(
        "ω",
        "Σ E_r A_r / (E b h)",
        f"({added})" + filled(" / ({} × {} × {})", modulus, width, depth),
        omega,
    )
    if len(beam.parts) == 1 and len({placed.shape.z for placed in beam.placements}) == 1:
        numbers = filled(
            "1 + 3 × {} × (1 - 2 × {} / {})² / (1 + {})", omega, working["c"], depth, omega
        )
        yield Step("β_r", "1 + 3 ω (1 − 2 c / h)² / (1 + ω)", numbers, working["beta_r"])
    else:
        yield Step("β_r", "from the layered transformed section", "", working["beta_r"])
    numbers = filled("{} × {} × {} × {}³ / 12", working["beta_r"], modulus, width, depth)
    yield Step("EI_ef", "β_r E b h³ / 12", numbers, working["EI_ef"], "N mm²")
    numbers = " + ".join(
        filled("{} × {}", part.material.elastic.G, part.shape.area) for part in beam.parts
    )
    yield Step("GA", "Σ G A", numbers, working["GA"], "N")
