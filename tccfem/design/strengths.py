"""The design strengths of a beam's own members. Those of timber still want their k_mod."""

import math

from tccfem.beam import Beam, Material, Part
from tccfem.beam.reinforcement import Placement
from tccfem.design.codes import dowels, en1992, en1995
from tccfem.layout.bond import debonding_force, is_cast_in

F_UK = 360.0  # of S235, for a dowel whose steel is not given
LVL_EXPONENT = 0.12  # a usual size exponent, for LVL whose own is not given


class LacksDataError(Exception):
    """A strength cannot be found. The message says what to give."""


def given(material: Material, key: str) -> float:
    if (value := material.value(key)) is None:
        raise LacksDataError(f'give material "{material.name}" a grade, or {key}')
    return value


def gamma_M(beam: Beam, timber: Material) -> float:
    own = beam.design.gamma_M
    return en1995.gamma_M(timber.timber_product) if own is None else own


def timber(beam: Beam, part: Part, key: str) -> float:
    """f_k / gamma_M, with k_h in bending and tension."""
    strength = given(part.material, key) / gamma_M(beam, part.material)
    if key not in ("f_mk", "f_tk"):
        return strength
    if beam.design.k_h is not None:
        return strength * beam.design.k_h
    material, glued = part.material, any(joint.rigid for joint in beam.connections)
    # Layers that are glued together are one member.
    layers = [p for p in beam.parts if p is part or (glued and p.material.kind == "timber")]
    depth, product = sum(layer.shape.height for layer in layers), material.timber_product
    if product == "lvl":
        s = material.size_exponent or LVL_EXPONENT
        if key == "f_tk":
            return strength * en1995.k_length_lvl(beam.length, s=s)
        on_edge = part.outline is None and depth > part.shape.width
        return strength * min(en1995.k_h_lvl(depth, s=s), math.inf if on_edge else 1.0)
    dense = product == "solid" and (material.value("density_k") or 0) > 700
    if part.outline is not None or dense:
        return strength
    size = depth if key == "f_mk" else max(depth, part.shape.width)
    return strength * en1995.k_h(size, glulam=product == "glulam")


def concrete(beam: Beam, part: Part) -> float:
    f_ck, design = given(part.material, "f_ck"), beam.design
    return en1992.compressive_strength(f_ck=f_ck, alpha_cc=design.alpha_cc, gamma_c=design.gamma_c)


def concrete_shear(beam: Beam, part: Part) -> float:
    """V_Rd,c over the part's narrowest width, with its steel at mid-depth."""
    shape, d = part.shape, part.shape.height / 2
    width = min(float(shape.cut(share * shape.height)[0]) for share in (0.05, 0.25, 0.5, 0.75))
    strength = en1992.shear_strength(f_ck=given(part.material, "f_ck"), d=d)
    return strength * min(1.5 / beam.design.gamma_c, 1.0) * width * d


def reinforcement(beam: Beam, placed: Placement) -> float:
    material = placed.item.material
    factor = beam.design.gamma_s if material.kind == "steel" else beam.design.gamma_frp
    if material.kind not in ("steel", "frp"):
        raise LacksDataError(f"there is no rule for reinforcement of {material.kind}")
    if material.kind == "steel" and is_cast_in(beam, placed):
        return (material.value("f_tk") or beam.design.f_yk) / factor
    return given(material, "f_tk") / factor


def bond(beam: Beam, placed: Placement) -> float:
    """The timber beside the glue is taken to shear off first, unless the glue is weaker."""
    host, glue = beam.parts[placed.part].material, placed.item.glue
    if (strength := beam.design.bond_strength) is None:
        if host.kind != "timber":
            raise LacksDataError(f"give design.bond_strength for a bond to {host.kind}")
        strength = min(given(host, "f_vk"), (glue and glue.value("f_vk")) or math.inf)
    return strength / gamma_M(beam, host)


def anchorage(beam: Beam, placed: Placement) -> float:
    """The force at which an end comes off, over gamma_M."""
    factor = gamma_M(beam, beam.parts[placed.part].material)
    strength = bond(beam, placed) * factor
    return debonding_force(placed, energy=beam.design.bond_energy, strength=strength) / factor


def connector(beam: Beam, joint: int) -> tuple[float, str]:
    """F_Rk / gamma_M of one connector (with all its rows), and the rule that gives it."""
    connection, factor = beam.connections[joint], beam.design.gamma_connection
    if connection.resistance is not None:
        return connection.resistance / factor, "tested value; EN 1995-1-1 2.4.3"
    if connection.type not in ("dowel", "bolt"):
        raise LacksDataError(
            f'give connection.{joint + 1} its tested resistance, or type = "dowel" and a diameter'
        )
    capacities = dowel_capacities(beam, joint)
    rule = min(capacities, key=capacities.__getitem__)
    return capacities[rule] * (connection.rows or 1) / factor, f"EN 1995-1-1 8.2.2, {rule}"


def is_glued_timber(beam: Beam, joint: int) -> bool:
    """Layers of one glulam, whose glue is as strong as they are."""
    connection, pair = beam.connections[joint], beam.parts[joint : joint + 2]
    plain = connection.rigid and not connection.gap and connection.resistance_per_length is None
    return plain and all(part.material.kind == "timber" for part in pair)


def continuous(beam: Beam, joint: int) -> float:
    """The characteristic shear flow of a joint without connectors, over gamma_M."""
    if (flow := beam.connections[joint].resistance_per_length) is None:
        raise LacksDataError(f"give connection.{joint + 1} its tested resistance_per_length")
    return flow / beam.design.gamma_connection


def dowel_capacities(beam: Beam, joint: int) -> dict[str, float]:
    """F_v,Rk of one dowel by each model."""
    connection, (upper, lower) = beam.connections[joint], beam.parts[joint : joint + 2]
    data, gap = dowel_data(beam, joint), connection.gap
    d, M_y = data["d"], data["M_y"]
    below = dowels.Side(data["f_h"], connection.penetration or lower.shape.height)
    if upper.material.kind == "timber":
        f_h = en1995.embedment_strength(diameter=d, density_k=given(upper.material, "density_k"))
        above = dowels.Side(f_h, upper.shape.height)
        return {"Johansen": dowels.johansen(d=d, M_y=M_y, one=above, other=below, gap=gap)}
    f_c = given(upper.material, "f_ck")
    found = {
        "plastic concrete": dowels.plastic_concrete(**data, f_c=f_c, gap=gap),
        "elastic concrete": dowels.elastic_concrete(**data, gap=gap),
        "crushing concrete": dowels.crushing_concrete(
            **data, e=beam.design.crushed_length, gap=gap
        ),
    }
    # A long dowel's mode is the plastic one again, so this adds only those of a short dowel.
    short = dowels.johansen(d=d, M_y=M_y, one=dowels.Side(f_c, math.inf), other=below, gap=gap)
    return found | ({"Johansen": short} if short < found["plastic concrete"] * (1 - 1e-9) else {})


def dowel_data(beam: Beam, joint: int) -> dict[str, float]:
    connection, density = (
        beam.connections[joint],
        given(beam.parts[joint + 1].material, "density_k"),
    )
    assert connection.diameter is not None
    return {
        "d": connection.diameter,
        "M_y": en1995.yield_moment(diameter=connection.diameter, f_uk=connection.f_uk or F_UK),
        "f_h": en1995.embedment_strength(diameter=connection.diameter, density_k=density),
    }
