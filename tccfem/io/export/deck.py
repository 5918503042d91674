"""The 3D model as an Abaqus-style input deck that CalculiX runs unchanged.

It is the whole beam, on our mesh, in 15-node wedges. They lack the nodes in the middle of our
wedges' long faces, so what acts on those nodes is passed on to the rest.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from tccfem.beam.values import Array, Indices, Mask
from tccfem.fe.solid import nodal, shapes
from tccfem.fe.solid.clamps import clamps_of
from tccfem.fe.solid.model import Model
from tccfem.fe.solid.prism import SIMPSON, SLOPES, VALUES
from tccfem.fe.solid.section import Member, X, Y, Z, is_welded
from tccfem.layout.layout import layout_of


class Deck:
    """A node's index is its plane times the section's nodes plus its node there; its label is 1 more."""

    def __init__(self, model: Model) -> None:
        self.model, self.section, self.beam = model, model.section, model.section.beam
        self.size, self.x = len(model.section.points), shapes.with_middles(model.grid.x)
        present = (nodal.presence(model, member) for member in self.section.bodies)
        self.wedges = [shapes.wedges(self.section.cells, own, self.size)[:, :15] for own in present]
        self.used = np.zeros((len(self.x), self.size), bool)
        self.used.flat[np.concatenate(self.wedges)] = True
        self.passed_on = self._passing_on()

    def lines(self, remarks: Iterable[str] = ()) -> Iterator[str]:
        yield from ("*HEADING", "tccfem: N, mm, MPa; x along the span, z upward")
        yield from map(_comment, (self.beam.title, *remarks))
        yield "*NODE, NSET=NALL"
        for plane, node in zip(*np.nonzero(self.used), strict=True):
            yield _numbers(plane * self.size + node + 1, self.x[plane], *self.section.points[node])
        label = 0
        for number, member in enumerate(self.section.bodies, 1):
            layer = "" if member.layer is None else f", layer {member.layer + 1}"
            yield _comment(f"{member.role}{layer}: {member.name}")
            yield f"*ELEMENT, TYPE=C3D15, ELSET=MEMBER{number}"
            for wedge in (self.wedges[number - 1] + 1).tolist():
                yield ",".join(map(str, [label := label + 1, *wedge]))
            yield from self._material(number, member)
        yield from self._springs(label)
        yield from self._support_springs(label + self._slip_count)
        yield from self._clamps()
        yield from self._ties_and_supports()
        yield from self._gauge()
        yield from self._step()

    def _passing_on(self) -> sparse.csr_array:
        """Rows are our nodes, and give their displacement from that of the deck's nodes."""
        cells = self.section.cells
        middle, first = np.unique(cells[:, 3:], return_index=True)
        ends = cells[:, shapes.EDGES].reshape(-1, 2)[first]
        planes = np.arange(1, len(self.x), 2)[:, None] * self.size
        sources = [(middle, step, 0.5) for step in (-1, 1)]
        sources += [(end, step, -0.25 if step else 0.5) for end in ends.T for step in (-1, 0, 1)]
        missing = (planes + middle).ravel()
        kept = np.setdiff1d(np.arange(self.used.size), missing)
        rows = np.concatenate([kept, np.tile(missing, len(sources))])
        columns = [(planes + step * self.size + node).ravel() for node, step, _ in sources]
        factors = np.append(np.ones(len(kept)), np.repeat([f for *_, f in sources], len(missing)))
        return sparse.csr_array((factors, (rows, np.concatenate([kept, *columns]))))

    def _terms(self, elements: Indices, along: Array, across: Array) -> Iterator[tuple[int, float]]:
        """The labels and factors of weights on some elements' planes times weights on the section."""
        nodes = np.flatnonzero(across)
        rows = (2 * elements[:, None, None] + np.arange(3)[:, None]) * self.size + nodes
        ours = sparse.csr_array((along[..., None] * across[nodes]).reshape(1, -1))
        weights = ours @ self.passed_on[rows.ravel()]
        weights.sum_duplicates()
        counts = abs(weights.data) > 1e-12 * abs(weights.data).max(initial=0)
        return zip(weights.indices[counts] + 1, weights.data[counts], strict=True)

    def _material(self, number: int, member: Member) -> Iterator[str]:
        own = member.material.elastic
        yield from (f"*MATERIAL, NAME=MATERIAL{number}", "*ELASTIC, TYPE=ENGINEERING CONSTANTS")
        # The deck's second axis is across and its third is vertical: ours are the other way round.
        yield _numbers(
            own.E, own.E3, own.E2, own.nu13, own.nu12, own.nu23 * own.E3 / own.E2, own.G13, own.G
        )
        yield _numbers(own.G23)
        if layout_of(self.beam).strained:
            yield from ("** The free strain, for a temperature of 1", "*EXPANSION, TYPE=ORTHO")
            yield _numbers(self.section.free_strain(member), 0, 0)
        yield f"*SOLID SECTION, ELSET=MEMBER{number}, MATERIAL=MATERIAL{number}"

    def _slips(self) -> Iterator[tuple[int, float, Indices, Array, Array]]:
        """Each spring's joint, stiffness, elements, and weights on their planes for a mean and a slope."""
        sizes = self.model.grid.size
        for joint, springs in zip(self.model.patches, self.model.prism.springs, strict=False):
            for number, length in enumerate(springs.lengths):
                own = np.flatnonzero(springs.owner == number)
                mean, slope = np.outer(sizes[own], SIMPSON), np.tile([-1, 0, 1], (len(own), 1))
                yield joint, springs.stiffness[number], own, mean / length, slope / length
        for joint, stiffness in self.model.beddings.items():
            for element, size in enumerate(sizes):
                own = np.array([element])
                for values, slopes in zip(VALUES, SLOPES, strict=True):
                    yield joint, stiffness * size / 2, own, values[None], slopes[None] / size

    def _springs(self, label: int) -> Iterator[str]:
        for number, (joint, stiffness, elements, mean, slope) in enumerate(self._slips(), 1):
            faces, gap = self.section.joints[joint], self.beam.connections[joint].gap
            node = self.used.size + number
            yield f"** The first displacement of node {node} is a slip in joint {joint + 1}"
            yield "*NODE, NSET=SLIPS"
            yield _numbers(node, self.x[2 * elements + 1].mean(), 0, self.beam.undersides[joint])
            yield from (f"*ELEMENT, TYPE=SPRING1, ELSET=SPRING{number}", f"{label + number},{node}")
            yield from (f"*SPRING, ELSET=SPRING{number}", "1", f"{stiffness:.10e}")
            yield from ("*BOUNDARY", f"{node},2,3")
            terms = [(n, X, f) for n, f in self._terms(elements, mean, faces.upper - faces.lower)]
            terms += [(n, Z, f) for n, f in self._terms(elements, slope * gap, faces.lower)]
            yield from _equation([(node, X, 1.0), *terms])

    @cached_property
    def _slip_count(self) -> int:
        return sum(1 for _ in self._slips())

    def _head(self, place: int) -> int:
        """The label of the node that a support's spring holds."""
        return self.used.size + self._slip_count + place + 1

    def _support_springs(self, label: int) -> Iterator[str]:
        planes = 2 * self.model.grid.nearest(self.beam.support_x)
        for place, support in enumerate(self.beam.ordered_supports):
            if support.stiffness is None:
                continue
            head, plane, name = self._head(place), planes[place], f"SEAT{place + 1}"
            yield f"** Support {place + 1} moves with node {head}, which stands on a spring"
            yield from ("*NODE", _numbers(head, self.x[plane], 0, 0))
            yield from (f"*ELEMENT, TYPE=SPRING1, ELSET={name}", f"{label + place + 1},{head}")
            yield from (f"*SPRING, ELSET={name}", "3", f"{support.stiffness:.10e}")
            yield from ("*BOUNDARY", f"{head},1,2")
            for node in plane * self.size + np.flatnonzero(self.used[plane]) + 1:
                yield from _equation([(node, Z, 1.0), (head, Z, -1.0)])

    def _clamps(self) -> Iterator[str]:
        for clamp in clamps_of(self.section, self.model.grid):
            for element in clamp.elements:
                terms = self._terms(np.array([element]), SIMPSON[None], clamp.slip)
                yield "** A clamp holds a reinforcement's end to the plane section of its part"
                # The first node is the one that is eliminated, so it must be the reinforcement's.
                yield from _equation([(n, X, f) for n, f in sorted(terms, key=lambda t: -t[1])])

    def _ties_and_supports(self) -> Iterator[str]:
        beam, held = self.beam, np.zeros((len(self.x), 3), bool)
        planes = 2 * self.model.grid.nearest(beam.support_x)
        for number, (plane, clamped) in enumerate(zip(planes, beam.clamped, strict=True), 1):
            held[plane, X if clamped else Y :] = True
            yield from self._set(f"SUPPORT{number}", plane, self.used[plane])
            last = 3 if beam.ordered_supports[number - 1].stiffness is None else 2
            yield from ("*BOUNDARY", f"SUPPORT{number},{1 if clamped else 2},{last}")
        if not beam.clamped.any():
            yield from ("*BOUNDARY", f"{self.section.anchor + 1},1,1")
        for joint, faces in enumerate(self.section.joints):
            upper, lower = (
                n[np.argsort(self.section.points[n, 0])]
                for n in map(np.flatnonzero, (faces.upper, faces.lower))
            )
            for plane, pair in zip(*np.nonzero(self.used[:, upper]), strict=True):
                above, below = plane * self.size + 1 + np.array([upper[pair], lower[pair]])
                for axis in (X, Y, Z) if is_welded(beam, joint) else (Y, Z):
                    if not held[plane, axis]:
                        yield from _equation([(above, axis, 1.0), (below, axis, -1.0)])

    def _set(self, name: str, plane: int, chosen: Mask) -> Iterator[str]:
        yield f"*NSET, NSET={name}"
        yield from map(str, plane * self.size + np.flatnonzero(chosen) + 1)

    def _gauge(self) -> Iterator[str]:
        x, areas = _watched(self.model), self.section.members[len(self.beam.parts) - 1].areas
        (element,), local = self.model.grid.locate(np.array([x]))
        weights = shapes.line(local)[0], self.section.nodal(areas / areas.sum())
        node = self._head(len(self.beam.support_x))
        yield f"** Node {node} moves up and down with the mean of the lowest part's section"
        yield from ("*NODE, NSET=MEAN", _numbers(node, x, 0, 0))
        yield from _equation(
            [(node, Z, -1.0), *((n, Z, f) for n, f in self._terms(element, *weights))]
        )

    def _step(self) -> Iterator[str]:
        beam, warm = self.beam, layout_of(self.beam).strained
        bodies = zip(self.section.bodies, self.wedges, strict=True)
        lowest = np.concatenate(
            [
                own
                for body, own in bodies
                if body.name == beam.parts[-1].name and body.role == "part"
            ]
        )
        plane = 2 * int(self.model.grid.nearest(np.array([_watched(self.model)]))[0])
        yield f"** The lowest part's section at x = {self.x[plane]:g}"
        nodes = plane * self.size + np.arange(self.size)
        yield from self._set("WATCHED", plane, np.isin(nodes, lowest))
        if warm:
            yield from ("*INITIAL CONDITIONS, TYPE=TEMPERATURE", "NALL,0.")
        yield from ("*STEP", "*STATIC")
        if warm:
            yield from ("*TEMPERATURE", "NALL,1.")
        supports = layout_of(beam).supports
        for place in np.flatnonzero(supports.settlement).tolist():
            drop, give = supports.settlement[place], supports.flexibility[place]
            if give:
                yield "** A spring whose foot settles pulls by its stiffness times the settlement"
                yield from ("*CLOAD", _numbers(self._head(place), 3, -drop / give))
            else:
                yield from ("*BOUNDARY", f"SUPPORT{place + 1},{_numbers(3, 3, -drop)}")
        if (loaded := np.flatnonzero(self.model.loads.any(axis=1))).size:
            yield "*CLOAD"
            for node, force in self._terms(loaded, self.model.loads[loaded], -self.model.top):
                yield _numbers(node, 3, force)
        yield from ("*NODE PRINT, NSET=WATCHED", "U", "*NODE PRINT, NSET=MEAN", "U")
        if self.model.patches or self.model.beddings:
            yield from ("*NODE PRINT, NSET=SLIPS", "U")
        yield from ("*NODE FILE", "U", "*EL FILE", "S", "*END STEP")


def _watched(model: Model) -> float:
    """The middle of the longest span, or the free end of a longer cantilever."""
    supports = layout_of(model.beam).supports
    places = 0.0, *(supports.x[1:] + supports.x[:-1]) / 2, supports.length
    return max(zip(supports.lengths(overhangs=2), places, strict=True))[1]


def _equation(terms: list[tuple[int, int, float]]) -> Iterable[str]:
    written = [_numbers(node, axis + 1, factor) for node, axis, factor in terms]
    yield from ("*EQUATION", str(len(terms)))
    yield from (",".join(written[n : n + 3]) for n in range(0, len(terms), 3))


def _numbers(*values: float) -> str:
    # CalculiX reads no more than 20 characters of a number.
    return ",".join(f"{value:.12g}" for value in values)


def _comment(text: str) -> str:
    """A user's words stay a comment: one short line of plain characters."""
    return "** " + "".join(c if c.isascii() and c.isprintable() else "?" for c in text[:100])
