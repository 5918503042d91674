"""What a burnt beam carries: the accidental combination of EN 1990, Eq. (6.11b)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.beam.loads import Condition, Lift
from tccfem.beam.worked import Formula, Source, Worked
from tccfem.design.codes import en1990
from tccfem.design.codes.annexes import national
from tccfem.design.fire.burning import Burning
from tccfem.design.loading.actions import PERMANENT, PRESTRESS, SETTLEMENT, Action, prestress_of
from tccfem.design.loading.combinations import ABSENT, ULTIMATE, Choice, Scheme, Size
from tccfem.design.loading.patterns import pieces
from tccfem.design.loading.rules import Rules, Term
from tccfem.layout.stages import own_stiffness

CLAUSE = "EN 1990 Eq. (6.11b)"
_KEPT = Formula("k_kept = EI_fi / EI", source=Source.OWN)


class FireRules(Rules):
    """The actions are those of the unburnt beam, which weighs more. Nothing has crept or shrunk."""

    def __init__(self, burning: Burning, loads: Sequence[Action]) -> None:
        super().__init__(burning.cold)
        self.burning, self.times, self.shrinkage = burning, (FIRE,), []
        self.loads = list(loads)
        self.acting = [a for a in loads if not a.temporary and a.name != PRESTRESS]
        kept = (x for x in self.beam.prestresses if x.reinforcement not in burning.left_out)
        self.acting += prestress_of(list(kept))
        parts, joints = len(self.beam.parts), len(self.beam.connections)
        # The burnt beam's joints have their K_u already.
        self._condition = Condition("in fire", 0.0, (0.0,) * parts, (0.0,) * joints)

    def condition(self, time: str, ultimate: bool) -> Condition:
        return self._condition

    def kept(self, members: tuple[str, ...], condition: Condition | None = None) -> Worked:
        """The share of an early load that stays on its members.

        What is left of them keeps its curvature. What the char carried passes to the whole beam.
        """
        left = [name for name in members if name not in self.burning.left_out]
        found = _KEPT.worked(
            EI_fi=own_stiffness(self.burning.beam, left), EI=own_stiffness(self.beam, members)
        )
        remark = f"the share of the earlier loads that stays on {' and '.join(left)} alone"
        return found.called("k_kept", remark)

    def terms(
        self, action: Action, partial: float, share: float, time: str, ultimate: bool
    ) -> Iterator[Term]:
        factor, members = partial * share, self.burning.members(action.members)
        if isinstance(action.loads[0], Lift):  # its forces fall with the stiffness by themselves
            yield from [Term(factor, members, self._condition)] if members else []
        elif not members:
            yield Term(factor, (), self._condition)
        else:
            kept = self.kept(action.members).value
            yield Term(factor * kept, members, self._condition)
            yield Term(factor * (1 - kept), (), self._condition)

    def shares(self) -> Iterator[dict[Action, float]]:
        """Those of the imposed actions, for each set that can act together and each that can lead."""
        imposed = [action for action in self.acting if action.imposed]
        by_psi_1 = self.beam.design.chosen("fire_psi") == "psi_1"
        for together in en1990.compatible(action.category for action in imposed):
            acting = [action for action in imposed if action.category in together]
            for leading in dict.fromkeys(a.name for a in acting if by_psi_1) or [""]:
                yield {a: _psi_1(self.beam, a) if a.name == leading else a.psi_2 for a in acting}

    def schemes(self) -> dict[tuple[str, str], list[Scheme]]:
        cut = {action: tuple(pieces(self.beam, action)) for action in self.acting}
        whole = Size(1.0)
        permanent = [Choice(cut[a], whole, whole) for a in cut if a.name in (PERMANENT, PRESTRESS)]
        settling = [Choice(cut[a], ABSENT, whole) for a in cut if a.name == SETTLEMENT]
        found = []
        for shares in self.shares():
            acting = ((piece, share) for a, share in shares.items() for piece in cut[a] if share)
            imposed = [Choice((piece,), ABSENT, Size(1.0, share)) for piece, share in acting]
            found.append(Scheme(self.beam, ULTIMATE, FIRE, 1.0, [*permanent, *imposed, *settling]))
        return {(ULTIMATE, FIRE): found}

    def total(self, sizes: dict[Action, Size]) -> Worked:
        """The sum of a combination's forces."""
        length = self.beam.length
        forces: dict[tuple[str, float], float] = {}
        for action, size in sizes.items():
            if size.factor and action.name not in (SETTLEMENT, PRESTRESS):
                key = action.name, size.factor
                forces[key] = forces.get(key, 0.0) + action.force(length)
        permanent = forces.pop((PERMANENT, 1.0), 0.0)
        inputs = {"G_k": Worked("G_k", permanent, "N", remark="with the unburnt beam's weight")}
        terms = ["G_k"]
        for number, ((name, share), force) in enumerate(forces.items(), 1):
            psi = self._psi(name, share).called(f"psi_Q{number}")
            inputs |= {
                psi.symbol: psi,
                f"Q_k{number}": Worked(f"Q_k{number}", force, "N", remark=name),
            }
            terms.append(f"{psi.symbol} * Q_k{number}")
        equation = f"F_dfi = {' + '.join(terms)}"
        found = Formula(equation, "N", CLAUSE, Source.SECOND_HAND).worked(**inputs)
        return replace(found, remark="the sum of the forces in the combination")

    def _psi(self, name: str, share: float) -> Worked:
        own = [action for action in self.loads if action.name == name]
        which = "psi_2" if any(action.psi_2 == share for action in own) else "psi_1"
        found = national(self.beam.design, f"{which}.{own[0].category}", "EN 1990 Table A1.1")
        found = found if found.value == share else Worked(which, share)
        return found.called(which, f"{which} of {name}")


def _psi_1(beam: Beam, action: Action) -> float:
    """A load's own psi_2 may be above the table's psi_1."""
    return max(beam.design.national[f"psi_1.{action.category}"], action.psi_2)
