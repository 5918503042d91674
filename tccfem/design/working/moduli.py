"""Creep and shrinkage, and the moduli that they leave."""

from collections.abc import Iterator
from dataclasses import replace

from tccfem.beam import Beam, Part
from tccfem.beam.loads import Condition
from tccfem.beam.worked import Formula, Source, Worked, agrees, mechanics, steps
from tccfem.design.codes import ts19103
from tccfem.design.loading import creep
from tccfem.design.loading.rules import Rules, first_gamma
from tccfem.design.strengths import setting
from tccfem.design.working.following import followed
from tccfem.layout.stages import plain_beam

_CREPT = "EN 1995-1-1 2.3.2.2"


def creep_steps(beam: Beam) -> dict[int | None, Worked]:
    """The final creep factor of each part that has one, and that of the joints."""
    found: dict[int | None, Worked] = {}
    design = beam.design
    for index, part in enumerate(beam.parts):
        value, whose = creep.final_creep(beam, part), f"of {part.name}"
        if part.material.kind == "timber":
            whose += f", in service class {design.service_class}"
            own = Worked("k_def", value, "", "EN 1995-1-1 Table 3.2", Source.MEMORY)
            own = replace(own, clause="for CLT", source=Source.SECOND_HAND) if part.crossed else own
            own = own if design.k_def is None else setting(beam, "k_def")
            found[index] = own.called(f"k_def{index + 1}", whose)
        elif part.material.kind == "concrete":
            found[index] = creep.concrete_creep(beam, part).called(f"phi_{index + 1}", whose)
    if beam.slips:
        found[None] = creep.joint_creep(beam).called("k_defc", "of the joints")
    return found


def moduli_steps(
    beam: Beam, rules: Rules, condition: Condition, time: str, *, shear: bool
) -> tuple[Worked, ...]:
    """Those that the model is given. `shear` says that it deforms in shear too."""
    crept, found = plain_beam(beam, (), (), condition), list[Worked]()
    finals = creep_steps(rules.beam) if any(condition.creep) else {}
    for index, (part, own) in enumerate(zip(beam.parts, crept.parts, strict=True)):
        factor = _creep(rules, condition, time, finals, index)
        for key in ("E", *["G"] * shear, *["G23"] * part.crossed):
            mean, value = (getattr(p.material.elastic, key) for p in (part, own))
            symbol = f"{key.replace('G23', 'G_R')}{'_' * (key != 'G23')}{index + 1}"
            found.append(_softened(_mean(part, key, mean), factor, value, symbol, part.name))
    for placed in beam.placements:
        found.append(Worked("E_r", placed.modulus, "MPa", remark=f"of {placed.item.name}"))
    factor = _creep(rules, condition, time, finals, None)
    for number, (joint, soft) in enumerate(
        zip(beam.connections, crept.connections, strict=True), 1
    ):
        if not joint.rigid:
            K = Worked("K_ser", joint.slip_modulus, joint.modulus_unit, source=Source.MECHANICS)
            K = K if beam is rules.beam else K.called("K_fi")
            K = joint.ultimate_modulus if condition.ultimate else K
            found.append(_softened(K, factor, soft.slip_modulus, f"K_{number}", f"joint {number}"))
    shown = set(steps(*finals.values()))
    return tuple(own for own in steps(*found) if own not in shown)


def _mean(part: Part, key: str, value: float) -> Worked:
    step, material = Worked(f"{key[0]}_mean", value, "MPa"), part.material
    if key in material.stated:
        return step
    source = Source.SECOND_HAND if material.grade else Source.OWN
    return replace(step, clause=material.grade or "a default", source=source)


def _softened(mean: Worked, factor: Worked | None, value: float, symbol: str, of: str) -> Worked:
    if factor is None:
        if mean.symbol in ("K_ser", "K_fi"):  # an earlier passage works these
            mean = mechanics(f"{symbol} = {mean.symbol}", mean.unit).worked(
                **{mean.symbol: mean.value}
            )
        return followed(value, mean.called(symbol, f"of {of}"))
    formula = Formula(
        f"{symbol} = {mean.symbol} / (1 + {factor.symbol})", mean.unit, _CREPT, Source.SECOND_HAND
    )
    known = {mean.symbol: mean if mean.formula else mean.value, factor.symbol: factor}
    return followed(value, formula.worked(**known).called(symbol, f"of {of}"))


def _creep(
    rules: Rules,
    condition: Condition,
    time: str,
    finals: dict[int | None, Worked],
    index: int | None,
) -> Worked | None:
    """What a part, or else a joint, has of its final creep factor."""
    values = condition.connection_creep[:1] if index is None else condition.creep[index:]
    if index not in finals or not (value := float(values[0])):
        return None
    final = finals[index]
    if agrees(final.value, value):
        return final
    symbol = f"psi_{'c' if index is None else index + 1}"
    if not final.value:
        return Worked(f"k{symbol[3:]}", value, "", "", Source.PAPER, f"by the rules {rules.name}")
    psi = Worked(
        symbol, value / final.value, "", "", Source.SECOND_HAND, f"by the rules {rules.name}"
    )
    for tabled in _tabled(rules, condition, time, index, final):
        psi = tabled.called(symbol) if agrees(tabled.value, psi.value) else psi
    product = mechanics(f"k{symbol[3:]} = {symbol} * {final.symbol}")
    return product.worked(**{symbol: psi, final.symbol: final})


def _tabled(
    rules: Rules, condition: Condition, time: str, index: int | None, final: Worked
) -> Iterator[Worked]:
    if index is not None and final.symbol.startswith("phi") and time in ts19103.PSI_CONCRETE:
        gamma = first_gamma(rules.beam, index, bool(condition.ultimate))
        own = Worked("gamma_0", gamma, "", "(B.5)", Source.PAPER, "the slab's gamma at first")
        yield ts19103.psi_by_table(time, phi=final.value, k_def=creep.k_def(rules.beam), gamma=own)
