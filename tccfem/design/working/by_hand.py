"""A sample by the gamma method or the transformed section: share by share, and added up."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tccfem.analytic.extended import width
from tccfem.analytic.gamma import annex_b
from tccfem.analytic.steps.bending import deflection_at
from tccfem.analytic.steps.place import Place
from tccfem.beam.worked import Passage, Source, Topic, Worked, mechanics, steps, total
from tccfem.design.checks.analysis import Origin
from tccfem.design.working.following import followed
from tccfem.design.working.readings import Reader, edge_of, ply_of
from tccfem.design.working.shares import Share
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.result.samples import Key
from tccfem.result.superposition import connector_spacing

if TYPE_CHECKING:
    from tccfem.design.working.sheet import Sheet


class ByHand(Reader):
    def __init__(self, origin: Origin, sheet: "Sheet") -> None:
        super().__init__(origin)
        self._sheet, self._cracked = sheet, self.worst.view.cracked
        self._shares = sheet.shares(self.worst.combination(self.worst.place)).all
        self._found: dict[Share, list[Worked]] = {}
        self._at: dict[tuple[Share, float], Place] = {}

    def _find(self, key: Key, station: int, known: Worked) -> Worked:
        x, parts = self.place_of(key, station), []
        scale = max(float(abs(self.values(key)).max()), 1e-3)  # all of it may be rounding
        idle, noise = [], np.clip(1e-5 * abs(known.value), 1e-9 * scale, 1e-7 * scale)
        for share in self._shares:
            value = float(share.factors @ self.worst.view.samples[key][:, station])
            if abs(value) <= noise:
                idle.append(share)
                continue
            own = replace(known, symbol=f"{known.symbol}_{share.letter}", value=value)
            if (share, x) not in self._at:
                # A sheet runs the shares together, so each one's statics say whose they are.
                whose = f"share {share.letter}" * bool(self._shares[1:])
                self._at[share, x] = self._sheet.place(share, x, whose, cracked=self._cracked)
            step = _read(self._at[share, x], key, station, own, share)
            parts.append(followed(value, step.called(own.symbol, _both(own, step)), scale=scale))
            self._found.setdefault(share, []).append(parts[-1])
        propped = key[0] == "deflection" and any(abs(p.at - x) < 1e-3 for p in self.beam.props)
        remark = "; ".join(filter(None, [known.remark, _left_out(idle, propped=propped)]))
        whole = total(known.symbol, parts, known.unit).called(known.symbol, remark)
        return followed(known.value, whole, scale=scale)

    def passages(self) -> Iterator[Passage]:
        for (share, _), place in self._at.items():
            yield (section := self._sheet.section(place, share.carried))
            if place.restraint:
                title = section.title.replace("The section", "The free strains in the section")
                yield Passage(Topic.SECTION, title, tuple(place.restraint.steps()))
        for share in (own for own in self._shares if own in self._found):
            title = f"Share {share.letter} at x = {self.x:.0f} mm: {share.in_words}"
            yield Passage(Topic.FORCES, title, steps(*self._found[share]))


def _left_out(idle: list[Share], *, propped: bool) -> str:
    letters = " and ".join(own.letter for own in idle)
    if propped and idle and all(own.members for own in idle):
        return f"in {letters} the loads and the prop's force cancel here"
    return f"nothing from {letters}" * bool(idle)


def _both(known: Worked, step: Worked) -> str:
    """A place that both name is said once."""
    said = step.remark.split(", ")
    first = ", ".join(own for own in known.remark.split(", ") if own not in said)
    return "; ".join(filter(None, (first, step.remark)))


def _read(place: Place, key: Key, station: int, known: Worked, share: Share) -> Worked:
    (kind, name), beam, x = key, place.result.beam, place.x
    if kind == "reaction":
        return place.statics.reactions[station]
    if kind == "prop":
        own = [f.size for f in share.forces if f.size.unit == "N" and f.patches[0].start == x]
        return mechanics(f"P = -{own[0].symbol}", "N").worked(**{own[0].symbol: own[0].value})
    if kind == "deflection":
        return deflection_at(place, known.value)
    if (ply := ply_of(beam, name)) is None:
        return place.action(rate=kind == "shear")
    if kind in ("top", "bottom") and not ply.layers:
        z, ratio = edge_of(ply, kind, x)
        return place.stress(ply, z, ratio=ratio).called("", "d below the centroid")
    if kind == "axial" and not ply.layers:
        return place.stress(ply, float(ply.section(x).z))
    if kind in ("axial_rate", "moment_rate"):
        return (place.force if kind == "axial_rate" else place.moment)(ply, rate=True)
    if kind == "flow":
        return place.force(ply, rate=True) if ply.placed else place.flow(ply.planes[-1])
    if kind == "force":
        s = np.ravel(connector_spacing(beam, ply.part, np.array([x]), "local"))[0].item()
        return annex_b("F = t * s", "N", "(B.10)").worked(t=place.flow(ply.planes[-1]), s=s)
    if kind == "rolling_shear":
        return mechanics("tau_R = t / b", "MPa").worked(t=place.flow(ply), b=width(beam, ply))
    if kind == "shear_force":
        return _shear_force(place, ply)
    if kind in ("axial", "axial_force", "whole_force", "moment", "whole_moment"):
        return _of_a_part(place, ply, kind)
    return replace(known, source=Source.GIVEN)


def _of_a_part(place: Place, ply: Ply, kind: str) -> Worked:
    """From its layers, and in a whole one from its reinforcement too."""
    plies, x = layout_of(place.result.beam).plies, place.x
    members = [*ply.lengthwise, *(plies[p.item.name] for p in ply.bonded if "whole" in kind)]
    if len(members) == 1 and kind != "axial":
        return (place.moment if "moment" in kind else place.force)(members[0])
    forces = [
        place.force(own).called(f"N_{n}", f"in {own.label}") for n, own in enumerate(members, 1)
    ]
    if kind == "axial":
        return mechanics("sigma_0 = N / A", "MPa").worked(
            N=total("N", forces), A=ply.section(x).area
        )
    if "force" in kind:
        return total("N", forces)
    parts = []
    for n, (own, force) in enumerate(zip(members, forces, strict=True), 1):
        about = mechanics("M = M_own + N * d", "N mm").worked(
            M_own=place.moment(own).called("M_own"), N=force, d=ply.section(x).z - own.section(x).z
        )
        parts.append(about.called(f"M_{n}", "about the part's centroid"))
    return total("M", parts)


def _shear_force(place: Place, ply: Ply) -> Worked:
    """From the balance of moments on a slice of the part."""
    beam, x = place.result.beam, place.x
    layout, z = layout_of(beam), float(ply.section(x).z)
    inputs: dict[str, Worked | float] = {
        "dM": place.moment(ply, rate=True).called("dM", "the slope of its moment")
    }
    terms = ["dM"]
    for joint, lever, side in ((ply.part - 1, ply.shape.height - z, "t"), (ply.part, z, "b")):
        if 0 <= joint < len(beam.connections):
            flow = place.flow(layout.parts[joint].planes[-1]).called(f"t_{side}")
            inputs |= {flow.symbol: flow, f"e_{side}": lever + beam.connections[joint].gap / 2}
            terms.append(f"t_{side} * e_{side}")
    for n, own in enumerate((layout.plies[placed.item.name] for placed in ply.bonded), 1):
        inputs |= {f"t_r{n}": place.force(own, rate=True).called(f"t_r{n}", f"at {own.label}")}
        inputs |= {
            f"dM_r{n}": place.moment(own, rate=True).called(f"dM_r{n}"),
            f"e_r{n}": z - own.shape.z,
        }
        terms.append(f"dM_r{n} + t_r{n} * e_r{n}")
    step = mechanics(f"V = {' + '.join(terms)}", "N").worked(**inputs)
    return step.called("V", "e from its centroid to the middle of a joint")
