"""The extended gamma method's steps to the effective stiffness, and to the rolling shear."""

from collections.abc import Iterator
from functools import partial

from tccfem.analytic.extended import Chain, Link, links, width
from tccfem.analytic.layers import layers
from tccfem.analytic.steps.effects import Block, beside, flow_steps
from tccfem.analytic.steps.stiffness import layer_steps, spacing_steps
from tccfem.beam import Beam
from tccfem.beam.values import plain
from tccfem.beam.worked import Formula, Input, Source, Worked, mechanics
from tccfem.result import Result

rule = partial(Formula, source=Source.SECOND_HAND)
_AXIS = mechanics("z0 = sum(EA * z) / sum(EA)", "mm")
_OWN_TERM = "p = pi**2 * c / l**2 + 1 / EA_a + 1 / EA_b"
_STIFFNESS = rule("EI_ef = sum(EI + EA * a * u)", "N mm²")


def extended_stiffness(beam: Beam, working: dict[str, float]) -> Iterator[Worked]:
    """Without an effective length, nothing slips."""
    x, axis = (working["from"] + working["to"]) / 2, working["neutral_axis"]
    stack = layers(beam, x)
    for index, layer in enumerate(stack):
        yield from (
            own.called(f"{own.symbol}{index + 1}") for own in layer_steps(beam, index, layer, x)
        )
    sums = {key: [getattr(layer, key) for layer in stack] for key in ("EA", "EI", "z")}
    yield _AXIS.explaining(axis, **sums).called("z0", "the centroid")
    arms = [mechanics("a = z0 - z", "mm").worked(z0=axis, z=z) for z in sums["z"]]
    yield from (arm.called(f"a{number}") for number, arm in enumerate(arms, 1))
    kept = a = [arm.value for arm in arms]
    if (length := working.get("effective_length")) and stack[1:]:
        yield Worked("l", length, "mm", "B.1.2", Source.PAPER, "the effective length")
        for joint in range(len(beam.connections)):
            yield from spacing_steps(beam, joint)
        flexibilities = [_flexibility(beam, link, n) for n, link in enumerate(links(beam), 1)]
        yield from flexibilities
        chain = Chain(stack, [own.value for own in flexibilities], length)
        yield from elimination(chain, a)
        kept = [float(u) for u in chain.kept(a)]
    yield _STIFFNESS.explaining(working["EI_ef"], a=a, u=kept, **sums)


def _flexibility(beam: Beam, link: Link, number: int) -> Worked:
    inputs: dict[str, Input] = {
        "t": [ply.shape.height for ply in link.crossing],
        "G_R": [ply.material.elastic.G for ply in link.crossing],
        "b": [width(beam, ply) for ply in link.crossing],
    }
    terms, value = ["sum(t / (G_R * b))"] * bool(link.crossing), plain(link.flexibility(beam))
    if (joint := link.joint) is not None and (connectors := beam.connectors[joint]):
        inputs |= {
            "s_ef": plain(connectors.effective_spacing),
            "K": beam.connections[joint].stiffness,
        }
        terms.append("s_ef / K")
    elif joint is not None:
        inputs["k"] = beam.smeared_stiffness(joint)
        terms.append("1 / k")
    step = rule(f"c = {' + '.join(terms) or 0}", "mm²/N").explaining(value, **inputs)
    return step.called(f"c{number}", f"the slip between {number} and {number + 1} under 1 N/mm")


def elimination(chain: Chain, arms: list[float], *, of_strains: bool = False) -> Iterator[Worked]:
    """Down the section and up again. F is the force above a link, for a curvature of 1.

    `of_strains` says that the `arms` are free strains, and F is what they cause.
    """
    per, kept = ("N", "v") if of_strains else ("N mm", "u")
    pivots, reduced, forces = chain.pivots, chain.reduced(arms), chain.forces(arms)
    for n, c in enumerate(chain.flexibilities):
        known: dict[str, Input] = {"c": c, "l": chain.length, "a_a": arms[n], "a_b": arms[n + 1]}
        known |= {"EA_a": chain.stack[n].EA, "EA_b": chain.stack[n + 1].EA, "p": pivots[n]}
        known |= {"p_a": pivots[n - 1], "r_a": reduced[n - 1]}
        pivot = rule(_OWN_TERM + " - 1 / (EA_a**2 * p_a)" * (n > 0), "1/N")
        yield pivot.explaining(pivots[n], **known).called(
            f"p{n + 1}",
            ("a above, b below" + "; the free strains stand for the arms" * of_strains) * (n == 0),
        )
        right = rule(f"r = (a_a - a_b{' + r_a / EA_a' * (n > 0)}) / p", per)
        yield right.explaining(reduced[n], **known).called(f"r{n + 1}")
    for n in reversed(range(len(pivots))):
        known = {
            "r": reduced[n],
            "F_b": forces[n + 2],
            "EA_b": chain.stack[n + 1].EA,
            "p": pivots[n],
        }
        step = rule("F = r + F_b / (EA_b * p)", per).explaining(forces[n + 1], **known)
        yield step.called(
            f"F{n + 1}",
            ("the force above the link" + ", per curvature" * (not of_strains))
            * (n == len(pivots) - 1),
        )
    for n, (layer, u) in enumerate(zip(chain.stack, chain.kept(arms), strict=True)):
        known = {"F_a": forces[n], "F_b": forces[n + 1], "EA": layer.EA}
        step = rule("u = (F_b - F_a) / EA", "mm" * (not of_strains)).explaining(u, **known)
        yield step.called(
            f"{kept}{n + 1}", ("what is held back" if of_strains else "its γ times a") * (n == 0)
        )


def rolling_shear(result: Result) -> Iterator[Block]:
    beam = result.beam
    for own in (own for own in result.parts.values() if own.rolling_shears):
        peak = result.peaks[f"rolling_shear:{own.ply.name}"].x
        crossing = (ply for ply in own.ply.layers if ply.across)
        pairs = list(zip(crossing, own.rolling_shears, strict=True))
        found = ((abs(shear(x)), x, ply) for x in beside(beam, peak) for ply, shear in pairs)
        value, x, ply = max(found, key=lambda each: round(each[0], 9))
        if value > 1e-9:
            b, sign = width(beam, ply), dict(pairs)[ply](x) / value
            steps = flow_steps(result, ply, x, sign * value * b)
            stress = mechanics("tau_R = t / b", "MPa").explaining(value, t=value * b, b=b)
            yield f"Rolling shear in {ply.label}, at x = {x:.0f} mm", [*steps, stress]
