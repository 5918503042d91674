"""The steps from the section to its effective stiffness."""

from collections.abc import Iterator
from dataclasses import replace

from tccfem.analytic.fossetti import fossetti_formula, reinforcement_ratio, shear_stiffness
from tccfem.analytic.gamma import ARM, EFFECTIVE_STIFFNESS, NEUTRAL_AXIS, gamma_factor
from tccfem.analytic.layers import Layer, carrying, layers
from tccfem.beam import Beam
from tccfem.beam.losses import KEPT
from tccfem.beam.shapes.shapes import Box
from tccfem.beam.worked import Formula, Input, Source, Worked, mechanics
from tccfem.layout.section import Ply

_THINNED = "; z_b by iteration, until the section that is compressed most has no tension"


def stiffness(beam: Beam, working: dict[str, float]) -> Iterator[Worked]:
    x, axis = (working["from"] + working["to"]) / 2, working["neutral_axis"]
    stack = layers(beam, x)
    for index, layer in enumerate(stack):
        for step in layer_steps(beam, index, layer, x):
            yield step.called(f"{step.symbol}{index + 1}")
    if length := working.get("effective_length"):
        yield Worked("l", length, "mm", "B.1.2", Source.PAPER, "the effective length")
    for joint, connection in enumerate(beam.connections, 1):
        if (k := working.get(f"k:{joint}")) is not None:
            step, outer = Worked("k", k, "N/mm²", remark="given"), 2 * joint - 2
            if spacing := working.get(f"s_ef:{joint}"):
                smeared = mechanics("k = K / s_ef", "N/mm²")
                step = smeared.explaining(k, K=connection.stiffness, s_ef=spacing)
                yield from spacing_steps(beam, joint - 1)
            yield step.called(f"k{joint}", step.remark or f"of joint {joint}")
            factor = gamma_factor.worked(EA=stack[outer].EA, k=k, l=length)
            yield factor.called(f"γ{outer + 1}", "else γ = 1")
            if (held := working[f"gamma:{beam.parts[outer].name}"]) < factor.value * (1 - 1e-9):
                why = (
                    "lowered, so that the parts keep the axial force that they have without damage"
                )
                yield Worked("γ1 at the damage", held, source=Source.OWN, remark=why)
    sums = {key: [getattr(layer, key) for layer in stack] for key in ("EA", "EI", "z")}
    sums["gamma"] = [working[f"gamma:{part.name}"] for part in beam.parts]
    yield NEUTRAL_AXIS.explaining(axis, **sums).called("z0", "the neutral axis")
    arms = [ARM.worked(z0=axis, z=z) for z in sums["z"]]
    yield from (arm.called(f"a{number}") for number, arm in enumerate(arms, 1))
    yield EFFECTIVE_STIFFNESS.explaining(working["EI_ef"], a=[arm.value for arm in arms], **sums)


def spacing_steps(beam: Beam, joint: int) -> Iterator[Worked]:
    """s_ef, where the spacing varies."""
    own = beam.connectors[joint]
    if own and (own.spacing_max > own.spacing_min * (1 + 1e-9) or own.given_spacing):
        yield own.spacing_step.at(0, (1,))


def layer_steps(beam: Beam, index: int, layer: Layer, x: float) -> Iterator[Worked]:
    ply = carrying(beam)[index]
    modulus, shape, centroid = ply.material.elastic.E, ply.shape, "above the beam's underside"
    base, own = beam.undersides[ply.part], [placed for placed in ply.bonded if placed.present(x)]
    if ply.loss:
        low, high = (float(ply.loss.at(z, x)) for z in (ply.loss.bottom, ply.loss.top))
        left = f"what cracks leave of {ply.label}, between these heights" + _THINNED * (low > 0)
        yield Formula("h_ef = z_t - z_b", "mm").worked(z_t=high, z_b=low).called("h_ef", left)
        if isinstance(shape, Box) and not own:
            yield from _cracked_box(ply, layer, base + (low + high) / 2, high - low, base)
            return
    if isinstance(shape, Box) and not (own or ply.uneven):
        box = {"E": modulus, "b": shape.width, "h": shape.height, "z_b": base + shape.bottom}
        axial = mechanics("EA = E * b * h", "N").explaining(layer.EA, **box)
        yield axial.called("EA", f"of {ply.label}")
        yield mechanics("EI = E * b * h**3 / 12", "N mm²").explaining(layer.EI, **box)
        height = mechanics("z = z_b + h / 2", "mm").explaining(layer.z, **box)
        yield height.called("z", f"its centroid, {centroid}")
        return
    timber = [ply]
    if ply.zones:
        there = (band for band in ply.bands(x) if ply.ratio(band))
        timber = [replace(ply, material=band.material, zones=(band,)) for band in there]
    pieces = [*(each.section(x) for each in timber), *(placed.shape for placed in own)]
    sums: dict[str, Input] = {
        "E": [*(each.material.elastic.E for each in timber), *(placed.modulus for placed in own)],
        "A": [piece.area for piece in pieces],
        "I": [piece.inertia for piece in pieces],
        "z": [piece.z + base for piece in pieces],
        "d": [piece.z + base - layer.z for piece in pieces],
    }
    net = " (net)" * bool(own or ply.loss or ply.extent(x) != ply.faces) + " by zone" * bool(
        ply.zones
    )
    names = ", ".join([ply.label + net, *(placed.item.name for placed in own)])
    yield mechanics("EA = sum(E * A)", "N").explaining(layer.EA, **sums).called("EA", f"of {names}")
    height = mechanics("z = sum(E * A * z) / EA", "mm").explaining(layer.z, EA=layer.EA, **sums)
    yield height.called("z", centroid)
    bending = mechanics("EI = sum(E * (I + A * d**2))", "N mm²").explaining(layer.EI, **sums)
    yield bending.called("EI", "d from that centroid")


def _cracked_box(ply: Ply, layer: Layer, z: float, depth: float, base: float) -> Iterator[Worked]:
    modulus, shape = ply.material.elastic.E, ply.shape
    assert isinstance(shape, Box)
    levels = [z, base + shape.z]
    sums: dict[str, Input] = {"E": [modulus * (1 - KEPT), modulus * KEPT], "b": [shape.width] * 2}
    sums |= {"h": [depth, shape.height], "z": levels, "d": [own - layer.z for own in levels]}
    axial = mechanics("EA = sum(E * b * h)", "N").explaining(layer.EA, **sums)
    yield axial.called("EA", f"of {ply.label}, whose cracked depth keeps {KEPT:g} of its modulus")
    height = mechanics("z = sum(E * b * h * z) / EA", "mm").explaining(layer.z, EA=layer.EA, **sums)
    yield height.called("z", "its centroid, above the beam's underside")
    bending = mechanics("EI = sum(E * b * h * (h**2 / 12 + d**2))", "N mm²")
    yield bending.explaining(layer.EI, **sums).called("EI", "d from that centroid")


def fossetti_stiffness(beam: Beam, working: dict[str, float]) -> Iterator[Worked]:
    box = {"E": working["E_0"], "b": beam.parts[0].shape.width, "h": beam.depth}
    yield (omega := reinforcement_ratio(beam, **box))
    beta = Worked("beta_r", working["beta_r"], "", "", Source.MECHANICS)
    of_one_class = len(beam.parts) == 1 and not beam.parts[0].zones
    if of_one_class and len({placed.shape.z for placed in beam.placements}) == 1:
        one_level = fossetti_formula("beta_r = 1 + 3 * omega * (1 - 2 * c / h)**2 / (1 + omega)")
        yield one_level.explaining(beta.value, omega=omega, c=working["c"], **box)
    else:
        yield beta.called("beta_r", "from the layered transformed section")
    bending = fossetti_formula("EI_ef = beta_r * E * b * h**3 / 12", "N mm²")
    yield bending.explaining(working["EI_ef"], beta_r=beta, **box)
    yield shear_stiffness(beam)
