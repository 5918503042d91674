"""The design checks of a whole floor: each check on the beam where it is worst."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tccfem.beam import Beam, PointLoad
from tccfem.design.checks import Analysis, Check, governing
from tccfem.design.checks.coverage import BETWEEN_BEAMS, CLT_ACROSS, not_checked
from tccfem.design.checks.record import Line
from tccfem.design.checks.slab import on_a_panel
from tccfem.design.fire.burning import Burning
from tccfem.design.loading.account import LoadEntry, entries
from tccfem.design.widths import width_notes
from tccfem.errors import NotApplicableError
from tccfem.layout.floor import (
    centres,
    floor_notes,
    floor_of,
    floor_width,
    lines_held,
    one_beam,
    rib_width,
    spacing_of,
)
from tccfem.methods import METHODS
from tccfem.note import plain_data, warning
from tccfem.studies.assess.check import Assessment, steel_wanted
from tccfem.studies.assess.findings import models_for
from tccfem.studies.assess.fire import FireAssessment
from tccfem.studies.data import data_of
from tccfem.studies.floor.alone import is_local, once_each
from tccfem.studies.floor.analysis import ByModel, Described, by_elements, by_hand
from tccfem.studies.floor.joists import Joist, notes_of, with_levers, worst_lines
from tccfem.studies.floor.standing import off_the_beams
from tccfem.studies.floor.vibration import Walking

if TYPE_CHECKING:
    from tccfem.design.working import Writer

_BY_HAND = (
    "By hand each beam stands alone, with its loads by the lever rule, and the slab is a strip under "
    "the loads that lie on every beam."
)
_BY_ELEMENTS = (
    "By fe1d each beam has its effective width, and carries what the floor's model gives it. An "
    "imposed load without a y lies on those beams where it adds to that; one with a y acts whole or "
    "not at all."
)
_IN_FIRE = (
    "In fire the slab shares nothing: each beam stands alone, with its loads by the lever rule."
)


@dataclass(frozen=True)
class BeamVerdict:
    """The check that governs the beam of that `number` by one `model`, of those along the span."""

    number: int
    y: float
    model: str
    name: str
    time: str
    ratio: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FloorAssessment(Assessment):
    """Each of its `checks` is the worst of any beam, and has that one's number as `beam`.

    `beams` has what governs each. `governing_beam` is the worst by the last model, without a fire,
    and the `combinations` are its own. `loads` are the whole floor's. `walking` is by the modes.
    """

    beams: list[BeamVerdict]
    governing_beam: int
    walking: Walking | None
    _governing_analyses: dict[str, Analysis]

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_governing_analyses": {}}

    @cached_property
    def _writer(self) -> "Writer":
        from tccfem.design.working import Writer

        return Writer(one_beam(self.beam, 0))

    @cached_property
    def not_checked(self) -> list[str]:
        beam, across = self.beam, any(METHODS[model].by_elements for model in self.models)
        instead = {
            BETWEEN_BEAMS: "the slab's openings, the width of its cracks along the beams, and punching "
            "at its edges and corners by a load that is not listed",
            CLT_ACROSS: "CLT in its plane, the joints between its panels, and connectors in its cross layers",
        }
        found = [instead.get(own, own) if across else own for own in not_checked(one_beam(beam, 0))]
        top = beam.parts[0]
        placed = any(map(is_local, beam.loads))
        topics = {
            f'"{top.name}" across the beams under loads with a y, which fe1d checks': placed
            and not across,
            f'the local bending of "{top.name}" along the span, right under a load': placed,
            f'"{top.name}" across the beams': top.material.kind != "concrete" and not top.crossed,
            "the topping's own bending across the panel": on_a_panel(beam) and not top.crossed,
            f'the deflection of "{top.name}" between and beside the beams': rib_width(beam) > 0,
            "the beams' twist, and their connectors' pull and forces across the span": True,
            "what carries the long edges, and holds their corners down": any(floor_of(beam).held),
        }
        return found + [topic for topic, applies in topics.items() if applies]

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"floor": data_of(self, "governing_beam", "beams", "walking")}


def check_floor(given: Beam, model: str | None, refine: int) -> FloorAssessment:
    models, remarks = models_for(given, model)
    floor, found = Described(given), dict[str, ByModel]()
    remarks = [*remarks, *width_notes(floor.lone[0], floor.narrow[0]), *_floor_notes(given)]
    remarks += [each.note for each in floor.added]
    for name in models:
        try:
            if METHODS[name].by_elements:
                found[name] = by_elements(floor, name, refine)
            else:
                found[name] = by_hand(floor, name, last=name == models[-1])
        except NotApplicableError as error:
            if name == models[-1]:
                raise
            remarks.append(f"Only the finite elements were checked. {error}.")
    fires = _in_fire(floor, list(found), refine)
    cold = [(n, line) for own in found.values() for n, beam in own.joists for line in beam.lines]
    hot = [(n, line) for n, fire in enumerate(fires, 1) for line in fire.checks]
    lesser = [line for own in found.values() for line in own.lesser]
    joist = max(found[models[-1]].joists, key=_largest_ratio)
    worst = joist.number
    along, burnt = (
        [with_levers(line, floor.floor, floor.lone) for line in worst_lines(own)]
        for own in (cold, hot)
    )
    checks = [
        line
        for name, own in found.items()
        for line in (*(line for line in along if line.model == name), *own.others)
    ]
    for name, own in found.items():
        remarks += [_BY_ELEMENTS if METHODS[name].by_elements else _BY_HAND, *own.notes]
        remarks += [*notes_of(own.joists, worst), *(n for a in own.besides for n in a.notes)]
    remarks += [*_squeezed(along), *_near_a_load(given, checks), *_relied_on(given, checks)]
    remarks += [*_over_a_support(given, checks), *_twisted(given)]
    hottest = governing([line for line in burnt if line.beam])
    fire = fires[((hottest and hottest.beam) or 1) - 1] if fires else None
    at_worst = {
        name: (joist if name == models[-1] else own.joists[worst - 1]).analysis
        for name, own in found.items()
    }
    sums = [own.sums for own in at_worst.values()] + [own.sums for own in fires[worst - 1 : worst]]
    return FloorAssessment(
        given,
        tuple(found),
        checks + burnt,
        **_largest(list(found.values())),
        combinations=list({key: own for each in sums for key, own in each.items()}.values()),
        _governing_analyses=at_worst,
        _remarks=_whole_notes([*remarks, *([_IN_FIRE, *fire.notes] if fire else ())]),
        loads=_loads(floor),
        refine=refine,
        fire=fire,
        beams=_verdicts(given, list(found), [*cold, *hot, *lesser]),
        governing_beam=worst,
        walking=next((own.walking for own in found.values() if own.walking), None),
    )


def _floor_notes(floor: Beam) -> Iterator[str]:
    yield from floor_notes(floor)
    design, width, held = floor.design, floor_width(floor), all(floor_of(floor).held)
    if design.floor_width is not None and abs(design.floor_width - width) > 1:
        yield warning(f"design.floor_width is not used: this [floor] is {width:g} mm wide.")
    if design.supported_sides == 4 and not held:
        yield warning('design.supported_sides is not used: give floor.edges = "supported".')


def _relied_on(floor: Beam, lines: list[Check]) -> Iterator[str]:
    """By elements the top part carries loads across, even where no check follows them."""
    kinds = {line.name.kind for line in lines if METHODS[line.model].by_elements}
    carries = any(map(is_local, floor.loads)) or any(floor_of(floor).held)
    if kinds and carries and not kinds & {"slab_bending", "plate_bending"}:
        yield warning(
            f'by fe1d "{floor.parts[0].name}" carries loads across the beams, and it is not checked '
            "for that. See its moments in solve --limit-state uls."
        )


def _near_a_load(floor: Beam, lines: list[Check]) -> Iterator[str]:
    """Where the fast model was seen to give up to 23% less than the solids: see docs/floors.md.

    The concentrated load of the floor's use has a place too, and acts on the checks across.
    """
    top, held = floor.parts[0], any(floor_of(floor).held)
    layered, placed = any(part.layup for part in floor.parts), any(map(is_local, floor.loads))
    across = ("slab_bending", "slab_hogging", "plate_bending")
    kinds = (*across, *("connector", "notch", "screw") * (placed and (layered or held)))
    passing = [c for c in lines if METHODS[c.model].by_elements and c.status == "passes"]
    close = [line for line in passing if (line.ratio or 0.0) > 0.75]
    low = (
        line.name.label(", ")
        for line in close
        if line.name.kind in across or not line.detailing
        if line.name.kind.startswith(kinds)
        or (placed and layered and line.name == f"timber_bending:{top.name}")
    )
    if names := "; ".join(dict.fromkeys(low)):
        yield warning(
            f"near a load with a place, fe1d can give up to a quarter less than the solids. "
            f"These pass by less: {names}. Compare solve --limit-state uls by fe1d and by fe3d."
        )
    if (held or placed) and any(line.name.kind == "slab_shear" for line in close):
        yield warning(
            f'the shear in "{top.name}" across the beams leaves out what its twisting adds, '
            "which may be a tenth and more."
        )


def _over_a_support(floor: Beam, lines: list[Check]) -> Iterator[str]:
    """The model's supports hold the plate too, so it hardly bends across the beams there."""
    points = (load for load in floor.loads if isinstance(load, PointLoad) and not load.carried_by)
    places = filter(None, (off_the_beams(floor, load) for load in points))
    reach, held = spacing_of(floor) / 2, lines_held(floor).tolist()
    near = [x for own in places for x in held if abs((own.start + own.end) / 2 - x) < reach]
    if near and rib_width(floor) and any(METHODS[line.model].by_elements for line in lines):
        yield warning(
            f"a point load stands between the beams by the support at x = {near[0]:g} mm, which is "
            f'taken to bear "{floor.parts[0].name}" too. If only the beams bear there, give it a '
            "stiffness."
        )


def _twisted(floor: Beam) -> Iterator[str]:
    """With no neighbour and no edge to lean on, a beam needs its twist to stand."""
    alone = floor_of(floor).count == 1 and not any(floor_of(floor).held)
    if alone and any(getattr(load, "y", None) for load in floor.loads):
        yield warning(
            "a load stands to one side of the only beam, which then needs its strength in "
            "torsion. That is not checked."
        )


def _squeezed(lines: list[Check]) -> Iterator[str]:
    """A beam by itself was seen to miss up to a quarter of the slab's stress in the floor."""
    for line in lines:
        by_floor = METHODS[line.model].by_elements and line.name.kind == "concrete_compression"
        if by_floor and line.status == "passes" and (line.ratio or 0.0) > 0.75:
            yield warning(
                f'the compression in "{line.name.member}" leaves out its local bending as a plate, '
                "which may add a third. See its stresses in solve --limit-state uls."
            )


def _in_fire(floor: Described, models: list[str], refine: int) -> list[FireAssessment]:
    """Of each beam."""
    return once_each(
        lambda own: FireAssessment(Burning(own), floor.rules(own).loads, models, refine),
        floor.narrow if floor.floor.fire else [],
    )


def _largest_ratio(joist: Joist) -> float:
    return round(
        max((c.ratio or 0.0 for c in joist.checked.lines if not c.detailing), default=0.0), 7
    )


def _verdicts(
    floor: Beam, models: list[str], lines: list[tuple[int, Check | Line]]
) -> list[BeamVerdict]:
    placed = [(number, line) for number, line in lines if not line.detailing]
    return [
        BeamVerdict(number, y, model, worst.name, worst.time, worst.ratio or 0.0)
        for number, y in enumerate(centres(floor).tolist(), 1)
        for model in models
        if (worst := governing([c for n, c in placed if n == number and c.model == model]))
    ]


def _largest(found: list[ByModel]) -> dict[str, Any]:
    """The cracks, the steel and the props' forces, each of the beam that has most."""
    analyses = [analysis for own in found for analysis in own.analyses]
    every = (own for model in found for own in model.joists)
    solved = list(dict.fromkeys(own.analysis for own in every))
    cracks = sorted((c for own in solved for c in own.cracks), key=lambda c: c.tension)
    props = sorted((p for own in solved for p in own.props), key=lambda p: p["design_force"])  # type: ignore[arg-type,return-value]
    return {
        "cracks": list({(c.model, c.part, c.face): c for c in cracks}.values()),
        "props": [own for _, own in sorted({(p["x"], p["model"]): p for p in props}.items())],
        "steel": steel_wanted(analyses),
        "vibration": [level for own in analyses for level in own.vibration],
    }


def _loads(floor: Described) -> list[LoadEntry]:
    count = floor_of(floor.floor).count
    local = {f"load {n}" for n, load in enumerate(floor.floor.loads, 1) if is_local(load)}
    return [
        own if own.source in local else replace(own, force=own.force * count)
        for own in entries(floor.rules(floor.floor))
    ]


def _whole_notes(notes: list[str]) -> list[str]:
    """Without those that are only the start of another."""
    return [own for own in notes if not any(o != own and o.startswith(own) for o in notes)]
