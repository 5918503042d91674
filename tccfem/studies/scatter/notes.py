"""What a study of scatter has assumed, and what it has left out."""

from collections.abc import Iterator, Mapping, Sequence

from tccfem.beam import Beam
from tccfem.beam.materials.strengths import CHARACTERISTIC, strength_keys
from tccfem.layout.doubts import doubts
from tccfem.note import warning
from tccfem.studies.failure.push_notes import strength_basis, strength_notes
from tccfem.studies.scatter.inputs import GIVEN, Case, Drawn
from tccfem.studies.scatter.timber import SOURCE, timber_laws

LEAST_FOR_A_BOUND = 72  # the first count at which 0.95^n is under 2.5%


def input_notes(cases: Mapping[str, Case], inputs: Sequence[Drawn], samples: int) -> Iterator[str]:
    if any(drawn.source != GIVEN for drawn in inputs):
        yield (
            f"{SOURCE} is the JCSS Probabilistic Model Code's general model for softwood. Tests of "
            "your own timber are better."
        )
    if any(drawn.source not in (GIVEN, SOURCE) for drawn in inputs):
        yield (
            'For glulam it lacks the correlations, and the scatter marked "as solid". Its '
            "correlations and ratios for solid timber are assumed."
        )
    for case in cases.values():
        for name, material in case.materials.items():
            own = {
                d.path.rpartition(".")[2]: d
                for d in inputs
                if d.path.startswith(f"material.{name}.")
            }
            for mean, least in CHARACTERISTIC.items():
                if mean in own and not material.value(mean) and own[mean].is_factor:
                    yield "A strength without a stated mean has its characteristic value as its 5% value."
                if least in own and (mean in own or material.value(mean)):
                    yield warning(f'"{name}" has {mean}, so its {least} does not act in push.')
            if material.kind != "timber":
                continue
            if not own:
                why = "" if timber_laws(material) else f", since the {SOURCE} has no model for it"
                yield warning(f'"{name}" does not scatter{why}: give --vary.')
            elif (material.grade or "").startswith("D") and any(
                d.source != GIVEN for d in own.values()
            ):
                yield warning(f'"{name}" is a hardwood, and is given the scatter of softwood.')
    if samples < LEAST_FOR_A_BOUND:
        yield warning(f"a 5% value has no lower bound with under {LEAST_FOR_A_BOUND} samples.")
    yield (
        "Each material is the same all along a beam. Knots, their bridging by the reinforcement, "
        "and the model's own error are left out. A 5% value is not a design value."
    )


def beam_notes(beam: Beam, case: Case, inputs: Sequence[Drawn], *, pushed: bool) -> Iterator[str]:
    yield from doubts(beam)
    if not pushed:
        return
    paths = {drawn.path for drawn in inputs}
    means = {least: mean for mean, least in CHARACTERISTIC.items()}
    for name, material in case.materials.items():
        fixed = [
            f"{key} = {material.value(key):.4g}"
            for key in strength_keys(material).values()
            if not {f"material.{name}.{own}" for own in (key, means.get(key))} & paths
        ]
        if fixed:
            yield f'"{name}" keeps {", ".join(fixed)} MPa in every sample.'
    # The first gives the strengths of the case, which the draws replace.
    yield from strength_notes(beam)[bool(strength_basis(beam)) :]
