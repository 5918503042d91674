"""The simplified rules for time: how stiff the beam is, and which share of a load meets that."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tccfem.analytic.gamma import effective_length, gamma_factor
from tccfem.beam import Beam
from tccfem.beam.loads import Condition
from tccfem.beam.values import Value, row
from tccfem.design.codes import en1995, ts19103
from tccfem.design.loading import creep
from tccfem.design.loading.actions import PERMANENT, SHRINKAGE, Action, actions, shrinkage
from tccfem.layout.section import Section, combine

INITIAL, MIDLIFE, FINAL = "initial", ts19103.MIDLIFE, ts19103.FINAL
PAPERS = ("tajnik", "cizmar")


class Term(NamedTuple):
    """A multiple of an action, on some members in some condition."""

    factor: Value
    members: tuple[str, ...]
    condition: Condition


class Rules:
    """One of the sets of rules, for one beam. `added` are actions that its case leaves out."""

    def __init__(self, beam: Beam, name: str | None = None, added: Sequence[Action] = ()) -> None:
        self.beam, self.name, self.added = beam, name or beam.design.rules, added
        self._conditions: dict[tuple[str, bool], Condition] = {}

    @property
    def times(self) -> tuple[str, ...]:
        return (INITIAL, MIDLIFE, FINAL) if self.name == "ts19103" else (INITIAL, FINAL)

    @cached_property
    def loads(self) -> list[Action]:
        return [*actions(self.beam), *self.added]

    @cached_property
    def shrinkage(self) -> list[Action]:
        return [] if self.name in PAPERS else shrinkage(self.beam)

    @property
    def gamma_shrinkage(self) -> Value:
        usual = ts19103.GAMMA_SHRINKAGE if self.name == "ts19103" else 1.0  # EN 1992-1-1, 2.4.2.1
        given = self.beam.design.gamma_shrinkage
        return usual if given is None else given

    def terms(
        self, action: Action, partial: Value, share: Value, time: str, ultimate: bool
    ) -> Iterator[Term]:
        """An action times its `partial` factor and its `share` in the combination."""
        fresh = self.condition(INITIAL, ultimate)
        if time == INITIAL:
            if action.name != SHRINKAGE:
                yield Term(partial * share, action.members, fresh)
            return
        aged, lasting = self.condition(time, ultimate), np.minimum(action.psi_2, share)
        if self.name == "cizmar" and ultimate:  # the quasi-permanent load, unfactored
            partial, share = 1.0, lasting
        elif self.name in PAPERS:
            lasting = share
        elif self.name == "en1995" and ultimate:
            lasting = lasting + (share - lasting) * self._permanent_governs
        elif self.name == "ts19103" and action.name == SHRINKAGE:
            partial = partial * ts19103.SHRINKAGE_SHARE[time]
        if np.any(share > lasting):
            yield Term(partial * (share - lasting), action.members, fresh)
        if action.members:
            # What was added later holds the first members' creep back, and so takes load over.
            kept = self._stiffness(action.members, aged) / self._stiffness(action.members, fresh)
            yield Term(partial * lasting * kept, action.members, aged)
            lasting = lasting * (1 - kept)
        if np.any(lasting):
            yield Term(partial * lasting, (), aged)

    def condition(self, time: str, ultimate: bool) -> Condition:
        if (time, ultimate) not in self._conditions:
            parts, joint = self._creep(time, ultimate)
            name = f"{time} moduli" + (", K_u" if ultimate and self.beam.connections else "")
            self._conditions[time, ultimate] = Condition(
                name, float(ultimate), tuple(parts), (joint,) * len(self.beam.connections)
            )
        return self._conditions[time, ultimate]

    def _creep(self, time: str, ultimate: bool) -> tuple[list[Value], Value]:
        """The creep factors of the parts, and that of the connections."""
        beam = self.beam
        if time == INITIAL:
            return [0.0] * len(beam.parts), 0.0
        final = [creep.final_creep(beam, part) for part in beam.parts]
        kinds = [part.material.kind for part in beam.parts]
        k_def, joint = creep.k_def(beam), creep.k_def_connection(beam)
        timber = k_def
        if self.name == "ts19103":
            timber, joint = k_def * ts19103.PSI_TIMBER[time], joint * ts19103.PSI_CONNECTION[time]
            for index in (i for i, kind in enumerate(kinds) if kind == "concrete"):
                gamma, phi = self._gamma(index, ultimate), final[index]
                final[index] = phi * ts19103.psi_concrete(time, phi=phi, k_def=k_def, gamma=gamma)
        elif self.name == "tajnik":
            timber = k_def * self._mean_psi_2(self.loads)
            joint = (
                timber + (final[kinds.index("concrete")] if "concrete" in kinds else timber)
            ) / 2
        elif self.name == "cizmar":
            psi_2 = self._mean_psi_2([action for action in self.loads if action.imposed])
            timber = joint = k_def * (psi_2 if ultimate else 1.0)
        return [timber if k == "timber" else c for k, c in zip(kinds, final, strict=True)], joint

    @cached_property
    def _permanent_governs(self) -> Value:
        """Whether psi_2 is 1 for the whole load, by EN 1995-1-1:2004, 2.3.2.2(2).

        That clause asks which action is largest in relation to the strength.
        """
        beam, design = self.beam, self.beam.design
        sizes: dict[str, Value] = {PERMANENT: 0.0}
        for action in (action for action in self.loads if not action.temporary):
            partial = design.gamma_Q if action.imposed else design.gamma_G
            size = partial * action.size(beam.length) / en1995.k_mod(1, action.duration)
            sizes[action.name] = sizes.get(action.name, 0.0) + size
        return np.argmax(np.broadcast_arrays(*sizes.values()), axis=0) == 0

    def _mean_psi_2(self, among: list[Action]) -> Value:
        """Weighted by force, and 1 without any."""
        sizes = [(a.size(self.beam.length), a.psi_2) for a in among if not a.temporary]
        passing = sum(size * (1 - psi_2) for size, psi_2 in sizes)
        return 1 - passing / np.maximum(sum(size for size, _ in sizes), 1e-300)

    def _gamma(self, index: int, ultimate: bool) -> Value:
        """The gamma factor of a part at first, on the longest span."""
        beam, part = self.beam, self.beam.parts[index]
        joint = min(index, len(beam.connections) - 1)
        if joint < 0 or beam.connections[joint].rigid:
            return 1.0
        borders = row(0.0, beam.support_x, beam.length)
        lengths = effective_length(beam, (borders[..., 1:] + borders[..., :-1]) / 2)
        share = beam.connections[joint].ultimate_share if ultimate else 1.0
        gamma = gamma_factor(
            EA=part.material.elastic.E * part.shape.area,
            k=beam.smeared_stiffness(joint) * share,
            length=(lengths * (np.diff(borders) > 0)).max(axis=-1, keepdims=True),
        )
        return gamma if beam.batch else gamma.item()

    def _stiffness(self, members: tuple[str, ...], condition: Condition) -> Value:
        """EI of some members, bonded."""
        beam = self.beam
        pieces = [
            (part.shape, part.material.elastic.E / (1 + condition.creep[index]), index)
            for index, part in enumerate(beam.parts)
            if part.name in members
        ]
        added = [(p.shape, p.modulus, p.part) for p in beam.placements if p.item.name in members]
        return combine(
            Section(shape.area, shape.z + beam.undersides[index], shape.inertia).times(modulus)
            for shape, modulus, index in (*pieces, *added)
        ).inertia
