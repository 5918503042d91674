"""What was assumed in a design, and what it leaves out."""

import math
from collections.abc import Iterable, Iterator

from tccfem.beam import Beam, Design, Material, SelfWeight, StrainLoad
from tccfem.beam.annexes import RECALLED
from tccfem.beam.fire import FIRE
from tccfem.beam.load_names import mention
from tccfem.beam.loads import CLIMATE
from tccfem.beam.rows import each_of
from tccfem.design.codes import en1990
from tccfem.design.codes.annexes import consequence_factor, differences
from tccfem.design.fire.burning import Burning
from tccfem.design.fire.notes import fire_notes
from tccfem.design.loading import creep
from tccfem.design.loading.actions import actions, imposed_factor, lists_shrinkage
from tccfem.design.loading.combinations import k_mod
from tccfem.design.loading.rules import FINAL, INITIAL, PAPERS, Rules
from tccfem.design.loading.states import time_named
from tccfem.design.strengths import LVL_EXPONENT, gamma_M
from tccfem.layout.doubts import batch_warnings, doubts
from tccfem.layout.fill import fill_notes
from tccfem.layout.notes import (
    climate_notes,
    description_notes,
    lightweight_notes,
    propping_notes,
    reinforcement_notes,
)
from tccfem.layout.warned import BatchWarning
from tccfem.methods import filled
from tccfem.note import Note, gathered, is_warning, warning


def design_notes(beam: Beam) -> Iterator[str]:
    """All that holds for the checks by any model."""
    from tccfem.design.checks.idle import idle_keys  # `solve` need not load the checks

    for notes in (
        doubts,
        load_notes,
        _support_notes,
        _prestress_notes,
        _interlayer_notes,
        idle_keys,
        propping_notes,
        lambda beam: fill_notes(filled(beam)),
        timber_notes,
    ):
        yield from notes(beam)
    yield _k_mod_note(rules := Rules(beam))
    yield from (*time_notes(rules), *description_notes(beam), *reinforcement_notes(beam))


def design_warnings(beam: Beam, said: Iterable[str] = ()) -> Iterator[list[str]]:
    """For each beam of a batch, the warnings among those notes and among some that were `said`."""
    from tccfem.design.checks.idle import idle_keys, stated_needs

    each = each_of(beam, math.prod(beam.batch))
    # No number decides these.
    by_words = _listed_loads, climate_notes, _annex_notes, _interlayer_notes
    before = [*batch_warnings(beam)[0], *(note for notes in by_words for note in notes(each[0]))]
    after = [*lightweight_notes(each[0]), *said]
    before, after = (list(filter(is_warning, notes)) for notes in (before, after))
    needs = stated_needs(beam)
    for number, one in enumerate(each):
        own = filter(is_warning, (*idle_keys(one, needs), *timber_notes(one), *_time_warnings(one)))
        notes = (
            n.texts[number] if isinstance(n, BatchWarning) else n for n in (*before, *own, *after)
        )
        yield gathered(filter(None, notes))


def load_notes(beam: Beam) -> Iterator[str]:
    for notes in (_listed_loads, climate_notes, _climate_notes, _annex_notes):
        yield from notes(beam)


def _listed_loads(beam: Beam) -> Iterator[str]:
    numbered = [(mention(beam.loads, n), load) for n, load in enumerate(beam.loads, 1)]
    if not any(isinstance(load, SelfWeight) for load in beam.loads):
        yield warning(
            'the case has no self-weight. Add a load of type = "self_weight", unless a '
            "permanent load includes it."
        )
    if bare := [n for n, x in numbered if x.action is None and not isinstance(x, SelfWeight)]:
        yield warning(
            f"load {', '.join(bare)} has no action, and is taken as permanent. Give each "
            'load action = "permanent" or "imposed".'
        )
    imposed = [(n, load) for n, load in numbered if load.action == "imposed"]
    if usual := [n for n, load in imposed if not load.category and not load.temporary]:
        yield f"Load {', '.join(usual)} has no category, and is taken as A (domestic)."
    for number, load in ((n, load) for n, load in imposed if load.carried_by):
        if load.stays is None and load.temporary:
            yield warning(
                f"load {number} has carried_by, so it is taken to act only while building "
                "and is dropped afterwards. Say which it is, by stays = false or stays = true."
            )
        elif load.stays is None:
            yield (f"Load {number} stays on the finished beam. If it does not, set stays = false.")
    used = [x for _, x in imposed if (x.category or "A") in en1990.USES and not x.temporary]
    uses = {load.category or "A" for load in used}
    if len(uses) > 1 and any(load.psi_0 is None for load in used):
        yield warning(
            f"categories {' and '.join(sorted(uses))} lead in turn, with psi_0 on the others. "
            "EN 1991-1-1, 3.3.1 (from memory) takes a floor's imposed loads as one action: for that, "
            "give each psi_0 = 1."
        )
    if {en1990.ROOF} < (acting := {load.category for _, load in imposed}) and acting & set(
        en1990.WEATHER
    ):
        yield (
            "A roof's imposed load does not act with snow or wind (EN 1991-1-1, 3.3.2, from memory)."
        )


def _climate_notes(beam: Beam) -> Iterator[str]:
    for action in actions(beam):
        if action.category in CLIMATE:
            yield (
                f"{action.name} has the factor {imposed_factor(beam, action):g} (by default that of "
                f"CEN/TS 19103, 4.3.1, from memory), psi_0 = {action.psi_0:g} and psi_2 = "
                f"{action.psi_2:g}. It acts only with the sign that is listed: list the other too."
            )


def _support_notes(beam: Beam) -> Iterator[str]:
    if beam.settlements:
        yield (
            "Each settlement is a permanent action that may occur or not, with "
            f"gamma_G = {beam.design.gamma_G:g} (EN 1990, A1.3.1, from memory). It acts in full from "
            "the first day, and creep eases its forces. Its support is counted from the left."
        )
    if beam.settlements or beam.on_springs:
        yield (
            "Deflections are measured from the straight line between a span's supports. How far "
            "the supports themselves sink is not checked: `tccfem solve` includes it."
        )


def _prestress_notes(beam: Beam) -> Iterator[str]:
    if beam.prestresses:
        yield (
            "No standard covers prestressed timber. The prestress P is a permanent action, times "
            f"{beam.design.gamma_P_inf:g} where it helps and {beam.design.gamma_P:g} where it harms "
            "(by default as in EN 1992-1-1, 2.4.2.2, from memory). The permanent loads are taken to "
            "be there when it is released."
        )


def timber_notes(beam: Beam) -> Iterator[str]:
    """Which rules a timber gets, where no grade says so."""
    for part in (part for part in beam.parts if part.material.kind == "timber"):
        material = part.material
        if material.timber_product == "lvl":
            yield from _lvl_notes(material)
        elif part.product == "clt":
            yield (
                f'"{part.name}" gets the rules of CLT: gamma_M = {gamma_M(beam, part).value:g} and '
                f"k_def = {creep.k_def(beam, part):g}. k_cr = 1 and the rule for k_sys are from memory. "
                "A product's own f_rk and G23 may be well above those of CL24."
            )
        elif not (material.grade or material.product) and material.value("f_mk"):
            deep = part.shape.height > 300 and beam.design.k_h is None
            yield Note(
                f'Material "{material.name}" has no grade, so it gets the rules '
                f"of solid timber, with gamma_M = {gamma_M(beam, part).value:g}. LVL loses "
                'strength past a depth of 300 mm. Say what it is by product = "solid", "glulam" or "lvl".',
                warning=deep,
            )


def _lvl_notes(lvl: Material) -> Iterator[str]:
    if not (lvl.grade or lvl.product):
        yield warning(
            f'material "{lvl.name}" is taken as LVL, by its name alone. Say what it is by '
            'product = "lvl", "solid" or "glulam".'
        )
    own = lvl.value("size_exponent")
    yield (
        f'Material "{lvl.name}" is LVL with a size exponent of {own or LVL_EXPONENT:g}'
        f"{'' if own else ', a usual one: give its own as size_exponent'}. "
        "The rule, EN 1995-1-1 3.4, is second-hand."
    )
    if lvl.value("product"):
        recalled = "f_c90k, f_vk and G are" if lvl.veneers == "flat" else "f_c90k is"
        yield (
            f"The values of {lvl.grade} are second-hand, and its {recalled} from memory: compare "
            "them with the maker's declaration."
        )


def time_notes(rules: Rules) -> Iterator[str]:
    beam, design = rules.beam, rules.beam.design
    text = (
        f"Rules {rules.name}, service class {design.service_class}: k_def = {creep.k_def(beam):.3g}"
    )
    if beam.connections:
        joints = rules.condition(FINAL, False).connection_creep[0]
        text += f", and the joints end with a creep factor of {joints:.3g}"
    yield f"{text}."
    yield from _time_warnings(beam)
    strains = [load for action in rules.shrinkage for load in action.loads]
    shrinking = {load.part for load in strains if isinstance(load, StrainLoad)}
    if rules.rule_set.ends_unfactored:
        yield (
            f"By {rules.name} the final ultimate state has the quasi-permanent load, unfactored."
        )
    for part in (part for part in beam.parts if part.material.kind == "concrete"):
        strain = part.name in shrinking
        shrinks = f"{-1e3 * creep.final_shrinkage(beam, part):.3g} mm/m" if strain else "left out"
        if not strain and lists_shrinkage(beam, part.name):
            shrinks = "the strain load in the case"
        phi = creep.final_creep(beam, part)
        text = f'"{part.name}" creeps by phi = {phi:.3g}; its shrinkage is {shrinks}.'
        if design.creep_coefficient is None or (strain and design.shrinkage is True):
            data = creep.exposure(beam, part)
            guess = " (estimated from E)" if part.material.value("f_ck") is None else ""
            text += (
                f" EN 1992-1-1 was given f_ck = {data['f_ck']:.3g} MPa{guess}, {data['humidity']:.0%} "
                f"humidity, h_0 = {data['h0']:.3g} mm, cement {design.cement} and loading at "
                f"{design.age_at_loading:g} days."
            )
        yield text


def _time_warnings(beam: Beam) -> Iterator[str]:
    if paper := beam.design.rules in PAPERS:
        yield warning(
            f"{beam.design.rules} is a paper's own creep rule, without shrinkage. It is there to "
            "be compared, and never gives an ok."
        )
    for part in (part for part in beam.parts if part.material.kind == "concrete"):
        if lists_shrinkage(beam, part.name) and (paper or beam.design.shrinkage is True):
            listed = sum(x.value for x in beam.strains if x.part == part.name and not x.category)
            if abs(listed) < abs(usual := creep.final_shrinkage(beam, part)) / 2:
                yield warning(
                    f'the strain load on "{part.name}" replaces its shrinkage, which would '
                    f"be {-1e3 * usual:.2g} mm/m. To have both, give design.shrinkage that strain."
                )


def _ultimate_loads(design: Design) -> str:
    def written(equation: en1990.Equation) -> str:
        imposed = f" + {equation.factor * design.gamma_Q:.4g}{'' if equation.leads else ' psi_0'} Q"
        return f"{equation.permanent:.4g} G{imposed * equation.imposed}"

    each = [written(equation) for equation in en1990.equations(design)]
    return "the heavier of " * (len(each) > 1) + " and ".join(each)


def _annex_notes(beam: Beam) -> Iterator[str]:
    design = beam.design
    if design.annex != "EN":
        used = [own for own in differences(design) if not own.overridden_by]
        recalled = ", ".join(own.key for own in used if own.sure == RECALLED)
        doubt = f" Unconfirmed, from memory: {recalled}." * bool(recalled)
        yield f'The national choices are those of "{design.national.title}".{doubt}'
    if design.consequence_factor is not None:
        yield f"Actions that do harm are multiplied by {design.consequence_factor:g}, for strength."
    elif design.consequence_class is not None:
        recalled_too = design.national.entries["consequence_factors"].sure == RECALLED
        yield (
            f"In consequence class {design.consequence_class:g}, actions that do harm are multiplied "
            f"by {consequence_factor(design):g}, for strength."
            + " That is unconfirmed, from memory: design.consequence_factor overrides it."
            * recalled_too
        )
    if not design.chosen("use_6_10ab") and any(map(design.insists, ("xi", "imposed_in_6_10a"))):
        yield warning("xi and imposed_in_6_10a have no part in Eq. (6.10): set use_6_10ab = true.")


def state_notes(beam: Beam, limit_state: str, time: str) -> list[str]:
    """How `at_state` understood the beam."""
    design, time = beam.design, time_named(time)
    if time == FIRE:
        first = "This is the BURNT beam, under the one combination that a fire has. Every span is loaded."
        return [first, *fire_notes(Burning(beam)), *load_notes(beam)]
    loads = {
        "sls": "the characteristic loads, with K_ser",
        "quasi-permanent": "the quasi-permanent loads, with K_ser",
        "uls": f"{_ultimate_loads(design)}, with K_u",
    }[limit_state.strip().lower()]
    first = f"The time is {time}, under {loads}. Every span is loaded."
    if time != INITIAL and Rules(beam).shrinkage:
        first += " Shrinkage acts even where it relieves, as at the connectors; check tries both."
    return [first, *load_notes(beam), *([] if time == INITIAL else time_notes(Rules(beam)))]


def _interlayer_notes(beam: Beam) -> Iterator[str]:
    for number, joint in enumerate(beam.connections, 1):
        if joint.gap and joint.derived_stiffness is None:
            yield warning(
                f"the gap in joint {number} lengthens the lever arm. Its stiffness was given, and "
                "is not reduced: it must come from tests with that interlayer."
            )


def _k_mod_note(rules: Rules) -> str:
    beam, given = rules.beam, rules.beam.design.k_mod
    if given is not None:
        return f"design.k_mod = {given:g} is used for every combination, the permanent one too."
    factors = dict.fromkeys(f"{k_mod(beam, [a]):g} with {a.name}" for a in rules.loads if a.imposed)
    listed = "".join(f", {factor}" for factor in factors)
    return f"k_mod is {k_mod(beam, []):g} under permanent loads{listed}."
