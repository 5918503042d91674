"""The cheapest design that passes: which search a call asks for."""

import os
from collections.abc import Callable, Mapping, Sequence

from tccfem.beam import Beam
from tccfem.beam.floor import refuse_floor
from tccfem.beam.kinds import POSITION
from tccfem.beam.values import require, require_choice
from tccfem.errors import InputError
from tccfem.io.case.case import blaming
from tccfem.io.units import read_quantity
from tccfem.layout.bond import is_cast_in
from tccfem.layout.doubts import doubts
from tccfem.methods import REFERENCES
from tccfem.studies.compare.families import span_of
from tccfem.studies.one_beam import has_force
from tccfem.studies.optimize import strips
from tccfem.studies.optimize.bill import Rates
from tccfem.studies.optimize.connectors import patterns, rooms_of
from tccfem.studies.optimize.judge import Judge
from tccfem.studies.optimize.layouts import LayoutSearch
from tccfem.studies.optimize.notes import datum_notes, effective_spacing_notes, spacing_notes
from tccfem.studies.optimize.optimum import Optimum
from tccfem.studies.optimize.sections import Sections
from tccfem.studies.optimize.sized import best_size
from tccfem.studies.optimize.sizing import SizeSearch
from tccfem.studies.optimize.variants import Case

BY_UNIT_VALUES = ("cost", "carbon")
SUBJECTS = ("connectors", "reinforcement", "length", *BY_UNIT_VALUES)


def optimize(
    case: str | os.PathLike[str] | Beam,
    *,
    least: str | None = None,
    deflection: str | None = None,
    spacings: Sequence[str] = (),
    sizes: Sequence[str] = (),
    heights: Sequence[str] = (),
    lengths: Sequence[str] = (),
    depths: Sequence[str] = (),
    widths: Sequence[str] = (),
    thicknesses: Sequence[str] = (),
    cost: Mapping[str, object] | None = None,
    carbon: Mapping[str, object] | None = None,
    exhaustive: bool = False,
    reference: str = "fe1d",
    set: Mapping[str, object] | None = None,
    progress: Callable[[int, int], None] = lambda done, layouts: None,
) -> Optimum:
    """The cheapest design that passes every design check, or else a `deflection` such as "L/400".

    The arguments are those of `tccfem optimize`. `cost` and `carbon` are unit values, such as
    `{"joist": "900/m3", "slab": "200/m3", "connectors": 3}`; with either, the joist's `depths` and
    `widths` and the slab's `thicknesses` are chosen together with the connectors.
    """
    opened = Case.of(case, set)
    beam = opened.beam
    refuse_floor(beam, "optimize")
    require_choice(reference, REFERENCES, "reference")
    values = {name: own for name, own in zip(BY_UNIT_VALUES, (cost, carbon), strict=True) if own}
    of_strips, of_sections = any((sizes, heights, lengths)), any((depths, widths, thicknesses))
    if least is None and (values or of_sections):
        least = next(iter(values), "cost")
    least = _usual(beam, of_strips, bool(spacings)) if least is None else least
    require_choice(least, SUBJECTS, "least")
    judge = Judge(None if deflection is None else _limit(deflection, beam), reference)
    notes = [*doubts(beam), *datum_notes(beam)]
    if least in ("reinforcement", "length"):
        require(not spacings, "is for --least connectors, cost or carbon", "spacings")
        notes += strips.steel_notes(beam)
    else:
        problem = "sizes, heights and lengths are for --least reinforcement"
        require(not of_strips, f"{problem}; a joist has --depths and --widths")
        notes += [*effective_spacing_notes(beam), *(() if spacings else spacing_notes(beam))]

    if least in BY_UNIT_VALUES:
        each = " ".join(f"--{least} {part.name}=VALUE/m3" for part in beam.parts)
        each += f" --{least} connectors=VALUE" * any(beam.connectors)
        require(least in values, f"needs your own unit values: give {each}", "least", least)
        rates = {name: Rates.read(own, beam, name) for name, own in values.items()}
        with blaming(opened.path, opened.document):
            _require_force(beam)
            sections = Sections.of(opened, widths, depths, thicknesses)
            search = SizeSearch(sections, rates[least], judge, spacings, exhaustive, progress)
            return best_size(search, least, rates, notes)

    problem = "depths, widths, thicknesses and unit values are for --least cost or carbon"
    require(not (values or of_sections), problem)
    if least == "connectors":
        laid = patterns(beam, rooms_of(beam), spacings)
        layouts = [(own.words, own.on(opened.document)) for own in laid]
    else:
        stripped = strips.with_strip(opened.document, beam)
        choices = opened.build(stripped), sizes, heights, lengths
        layouts = list(strips.reinforcement_layouts(stripped, *choices))
    trim = bool(beam.damage) and least != "connectors" and not lengths
    with blaming(opened.path, opened.document):
        _require_force(beam)
        return LayoutSearch(opened, least, judge, progress).best(layouts, notes, trim=trim)


def _usual(beam: Beam, of_strips: bool, of_spacings: bool) -> str:
    if of_spacings:
        return "connectors"
    if beam.damage:
        return "length"
    # A slab's own steel is there for its cracks, and is no reinforcement to save on.
    bonded = not all(is_cast_in(beam, placed) for placed in beam.placements)
    return "reinforcement" if bonded or of_strips or not any(beam.connectors) else "connectors"


def _require_force(beam: Beam) -> None:
    require(has_force(beam), "has no force: a uniform or point load is wanted", "load")


def _limit(text: str, beam: Beam) -> float:
    try:
        limit = read_quantity(text, POSITION, span_of(beam))
    except InputError:
        raise InputError(
            'a length such as "15 mm" or "L/400" is wanted', "deflection", text
        ) from None
    require(limit > 0, "must be greater than zero", "deflection", text)
    return limit
