"""What is drawn, and what a draw means in each layout."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, Material
from tccfem.beam.keys import keys_of
from tccfem.beam.materials.grades import find_grade
from tccfem.beam.materials.strengths import CHARACTERISTIC
from tccfem.beam.values import require
from tccfem.errors import InputError, given_as
from tccfem.io.case.case import read_document
from tccfem.io.case.document import MATERIAL_KEYS, Document, add_table_for, locate, written
from tccfem.io.sweeps.variation import Variation, read_variation, values_of
from tccfem.note import warning
from tccfem.studies.scatter.timber import CORRELATIONS, timber_laws
from tccfem.studies.sweep.correlation import pair

GIVEN = "given"
_ABOUT_ITS_OWN = re.compile(r"\s*(\w+) ?\(\s*([0-9.]+ ?%)\s*\)\s*")


class Case(NamedTuple):
    """A layout as its tables, with its materials by their names there."""

    document: Document
    materials: dict[str, Material]

    @classmethod
    def of(cls, beam: Beam) -> "Case":
        document, materials = read_document(beam, {}), {}
        for heading, items in (("part", beam.parts), ("reinforcement", beam.reinforcement)):
            for table, item in zip(document.get(heading, ()), items, strict=True):
                for key in table.keys() & MATERIAL_KEYS:
                    if (name := table[key].strip()) not in document.get("material", {}):
                        name = find_grade(name) or name  # one spelling, so that layouts pair
                    table[key], materials[name] = name, getattr(item, key)
        return cls(document, dict(sorted(materials.items())))

    def material_at(self, path: str) -> tuple[Material | None, str]:
        name, _, key = path.removeprefix("material.").rpartition(".")
        return self.materials.get(name) if path.startswith("material.") else None, key


@dataclass(frozen=True)
class Drawn:
    """In each layout of `scales` the value is the draw times its scale, in `unit`."""

    variation: Variation
    unit: str
    scales: dict[str, float]
    source: str
    is_factor: bool = False  # on each layout's own value

    @property
    def path(self) -> str:
        return self.variation.values.path


def inputs_of(
    cases: Mapping[str, Case], vary: Mapping[str, str], notes: list[str], *, timber: bool
) -> tuple[list[Drawn], dict[tuple[str, str], float]]:
    """The inputs, and the correlations that timber has by default."""
    inputs = {path.strip(): _given(path.strip(), spec, cases, notes) for path, spec in vary.items()}
    pairs: dict[tuple[str, str], float] = {}
    for name, material in _timbers(cases) if timber else ():
        paths = {}
        for key, law in timber_laws(material).items():
            path, other = (f"material.{name}.{k}" for k in (key, CHARACTERISTIC.get(key, key)))
            # A default for the mean strength would hide a characteristic one that the user draws.
            path = other if other in inputs and path not in inputs else path
            if path not in inputs:
                variation = read_variation(path, f"{law.name}(1, {100 * law.cov:.6g}%)")
                if (own := _relative(variation, cases, law.source)) is None:
                    continue
                inputs[path] = own
            paths[key] = path
        pairs |= {
            pair(paths[one], paths[other]): value
            for (one, other), value in CORRELATIONS.items()
            if one in paths and other in paths
        }
    wanted = 'give --vary, such as "material.timber.E=lognormal(13%)"'
    why = ", since only solid timber and glulam do by default" * timber
    require(bool(inputs), f"nothing scatters{why}: {wanted}")
    return list(inputs.values()), pairs


def _timbers(cases: Mapping[str, Case]) -> Iterator[tuple[str, Material]]:
    found: dict[str, Material] = {}
    for case in cases.values():
        for name, material in case.materials.items():
            first = found.setdefault(name, material) if material.kind == "timber" else None
            if first and first.timber_product != material.timber_product:
                both = f"{first.timber_product} in one layout and {material.timber_product}"
                problem = f"is {both} in another, which scatter differently: give them two names"
                raise InputError(problem, f"material.{name}")
    yield from found.items()


def _given(path: str, spec: str, cases: Mapping[str, Case], notes: list[str]) -> Drawn:
    own = _ABOUT_ITS_OWN.fullmatch(spec := str(spec))
    with given_as(path, spec):
        is_law = not own or own[1].casefold() != "uniform"
        require(is_law, "uniform takes its two ends, as in uniform(4m, 5m)")
        variation = read_variation(path, f"{own[1]}(1, {own[2]})" if own else spec)
        wanted = "a distribution is wanted, such as lognormal(13%); lists and grids are for sweep"
        require(variation.count is None, wanted)
    reached = _reached(path, cases)
    if own is None:
        drawn = Drawn(variation, variation.values.unit, dict.fromkeys(reached, 1.0), GIVEN)
        if len({str(written(cases[name].document, path)) for name in reached}) > 1:
            notes.append(
                warning(
                    f"the layouts differ in {path}, and its distribution makes them alike. To "
                    "scatter each about its own value, give no mean, as in lognormal(10%)."
                )
            )
    elif (found := _relative(variation, cases, GIVEN)) is not None:
        drawn = found
    else:
        problem = "no layout states this value, so give its mean too, as in lognormal(11GPa, 13%)"
        raise InputError(problem, path, spec)
    if lacking := [name for name in cases if name not in drawn.scales]:
        notes.append(f"{path} is not in {', '.join(lacking)}, and changes nothing there.")
    return drawn


def _reached(path: str, cases: Mapping[str, Case]) -> list[str]:
    """The layouts with this material, or that state this value; else all that could state it."""
    reached, first = [], None
    for name, case in cases.items():
        if path.startswith("material.") and case.material_at(path)[0] is None:
            used = ", ".join(dict.fromkeys(n for own in cases.values() for n in own.materials))
            first = first or InputError(f"names no material in use; choose from {used}", path)
            continue
        try:
            add_table_for(case.document, path)
            locate(case.document, path)
            reached.append(name)
        except InputError as error:
            first = first or error
    if first and not reached:
        raise first
    stating = [name for name in reached if written(cases[name].document, path) is not None]
    return reached if path.startswith("material.") else stating or reached


def _relative(variation: Variation, cases: Mapping[str, Case], source: str) -> Drawn | None:
    """For a `variation` whose mean is one. None if no layout has the value."""
    path = variation.values.path
    means = {name: _mean(variation, case) for name, case in cases.items()}
    if not (texts := {name: text for name, text in means.items() if text is not None}):
        return None
    values = values_of(path, list(texts.values()))
    require(values.words is None, "is not a number of one kind in all layouts", path)
    scales = dict(zip(texts, values.numbers.tolist(), strict=True))
    return Drawn(variation, values.unit, scales, source, is_factor=True)


def _mean(variation: Variation, case: Case) -> str | None:
    path = variation.values.path
    material, key = case.material_at(path)
    if material is None:
        stated = None if path.startswith("material.") else written(case.document, path)
        return None if stated is None else str(stated)
    if (known := keys_of(Material).get(key)) is None or known.kind.unit is None:
        return None
    value = material.value(key) or getattr(material.elastic, key, None)
    if value is None and (least := material.value(CHARACTERISTIC.get(key, key))):
        value = least / variation.drawn(np.array([0.05])).numbers[0]
        require(value > 0, "scatters too much: its 5% value is below zero", path)
    return None if value is None else f"{value:.12g} {known.kind.unit}".strip()
