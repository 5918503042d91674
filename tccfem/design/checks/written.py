"""Effects that are more than a sum of samples, written out for the working."""

from tccfem.beam import Beam
from tccfem.beam.reinforcement import Placement
from tccfem.beam.worked import Input, Source, Worked, agrees, mechanics
from tccfem.design.analysis.demands import Read
from tccfem.layout.bond import decay_length, end_zones, softening_length, yielding_base
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.result.members import cut_through


def shear_stress(beam: Beam, index: int, read: Read, x: float, z: float) -> Worked:
    """At the height z of a part, from the balance of all that lies above it."""
    ply, inputs, terms = layout_of(beam).parts[index], dict[str, Input](), ["0"]
    if index:
        inputs["t"], terms = read(("flow", beam.parts[index - 1].name)), ["t"]
    for number, plane in enumerate(ply.planes, 1):
        width, area, moment = map(float, cut_through(ply, plane, z, x))
        rates = ("axial_rate", plane.key), ("moment_rate", plane.key)
        if area < 1e-9 * plane.shape.area or not any(read(own).value for own in rates):
            continue
        n, (A, centroid, inertia) = str(number) * bool(ply.layers), map(float, plane.section(x))
        inputs[f"dN{n}"] = read(rates[0])
        if agrees(area, A):
            terms.append(f"- dN{n}")
            continue
        above = _above(plane, z, width, area, moment - area * centroid)
        inputs |= {f"{own.symbol}{n}": own for own in above} | {f"A{n}": A, f"I{n}": inertia}
        inputs[f"dM{n}"] = read(rates[1])
        terms.append(f"+ dM{n} * S{n} / I{n} - dN{n} * A_z{n} / A{n}")
    for number, placed in enumerate((own for own in ply.bonded if own.shape.z > z), 1):
        inputs[f"t_r{number}"] = read(("flow", placed.item.name))
        terms.append(f"- t_r{number}")
    flows = " ".join(terms).removeprefix("0 + ").replace("0 - ", "-", not index)
    step = mechanics(f"tau = ({flows}) / b", "MPa").worked(b=width, **inputs)
    return step.called("tau", f"{z:.4g} mm above the underside of {ply.name}, where it is worst")


def _above(plane: Ply, z: float, width: float, area: float, moment: float) -> list[Worked]:
    """The area above a height, and its first moment about the centroid."""
    top = {"b": width, "h": plane.faces[1], "z": z}
    A_z = mechanics("A_z = b * (h - z)", "mm²").worked(**top)
    S = mechanics("S = A_z * (z - z_b) / 2", "mm³").worked(A_z=A_z, z=z, z_b=plane.faces[0])
    if not (agrees(A_z.value, area) and agrees(S.value, moment, area)):
        A_z = Worked("A_z", area, "mm²", source=Source.MECHANICS)
        S = Worked("S", moment, "mm³", source=Source.MECHANICS)
    return [A_z.called("A_z", "the area above z"), S.called("S", "its moment about the centroid")]


def end_force(
    beam: Beam, placed: Placement, strength: float | None, read: Read, x: float, *, slips: bool
) -> Worked:
    """As `layout.bond.end_force`, at the end x."""
    name, inward = placed.item.name, 1 if x < (placed.start + placed.end) / 2 else -1
    l_s = softening_length(beam, placed, strength)
    if slips:
        beyond = x + inward * (end_zones(placed)[0][1] - placed.start)
        return mechanics(f"F = {'-' * (inward < 0)}(t * l_e + t2 * (l_s - l_e))", "N").worked(
            t=read(("flow", name)),
            t2=read(("flow", name), beyond),
            l_e=decay_length(placed),
            l_s=l_s,
        )
    return mechanics(f"F = k_b * N {'+-'[inward < 0]} t * l_s", "N").worked(
        k_b=yielding_base(beam, placed),
        N=read(("axial_force", name)),
        t=read(("flow", name)),
        l_s=l_s,
    )


def clamp_force(placed: Placement, read: Read, x: float) -> Worked:
    """As `layout.bond.clamp_force`, where the model has no glue line."""
    name, sign = placed.item.name, "+-"[bool(x > (placed.start + placed.end) / 2)]
    return mechanics(f"F = N {sign} t * l_e", "N").worked(
        N=read(("axial_force", name)), t=read(("flow", name)), l_e=decay_length(placed)
    )
