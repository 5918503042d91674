"""The 3D model of a beam or a floor, as an Abaqus-style deck that CalculiX runs unchanged."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, product

import numpy as np

from tccfem.beam.values import Array, Indices
from tccfem.fe.solid import shapes
from tccfem.fe.solid.clamps import clamps_of
from tccfem.fe.solid.model import Model
from tccfem.fe.solid.nodal import cells_of
from tccfem.fe.solid.prism import SIMPSON, SLOPES, VALUES
from tccfem.fe.solid.section import Member, X, Y, Z, is_welded
from tccfem.fe.solid.tiling import edge_nodes, unknowns_of
from tccfem.io.export.deck_nodes import Nodes, Term
from tccfem.layout.floor import centres
from tccfem.layout.layout import layout_of


class Deck:
    """A beam is one bay, and a floor has one for each beam. They differ only in their loads."""

    def __init__(self, bays: Sequence[Model]) -> None:
        self.bays, self.model, self.nodes = bays, bays[0], Nodes(bays[0], len(bays))
        self.section, self.beam, self.x = bays[0].section, bays[0].section.beam, self.nodes.x
        self.places = centres(self.beam) if self.beam.floor else np.zeros(1)
        self._planes = 2 * self.model.grid.nearest(self.beam.support_x)
        self._new_node, self._new_element = count(self.nodes.labels.size + 1), count(1)
        self._forces = defaultdict[int, float](float)  # upward, by label

    def lines(self, remarks: Iterable[str] = ()) -> Iterator[str]:
        nodes = self.nodes
        yield from ("*HEADING", "tccfem: N, mm, MPa; x along the span, z upward")
        yield from map(_comment, (self.beam.title, *remarks))
        yield "*NODE, NSET=NALL"
        for bay, plane, node in zip(*np.nonzero(nodes.own), strict=True):
            y, z = self.section.points[node]
            yield _numbers(nodes.labels[bay, plane, node], self.x[plane], self.places[bay] + y, z)
        for number, member in enumerate(self.section.bodies, 1):
            layer = "" if member.layer is None else f", layer {member.layer + 1}"
            yield _comment(f"{member.role}{layer}: {member.name}")
            yield f"*ELEMENT, TYPE=C3D15, ELSET=MEMBER{number}"
            for labels in nodes.labels:
                for wedge in labels.ravel()[nodes.wedges[number - 1]].tolist():
                    yield ",".join(map(str, [next(self._new_element), *wedge]))
            yield from self._material(number, member)
        for bay in range(len(self.bays)):
            yield from self._connectors(bay)
            yield from self._clamps(bay)
            yield from self._gauge(bay)
        yield from self._support_springs()
        yield from self._ties_and_supports()
        yield from self._step()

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

    def _spring(self, node: int, axis: int, stiffness: float) -> Iterator[str]:
        """To the ground, from a node that moves in no other way."""
        name = f"SPRING{(element := next(self._new_element))}"
        yield from (f"*ELEMENT, TYPE=SPRING1, ELSET={name}", f"{element},{node}")
        yield from (f"*SPRING, ELSET={name}", str(axis + 1), f"{stiffness:.10e}")
        yield from ("*BOUNDARY", f"{node},2,3" if axis == X else f"{node},1,2")

    def _connectors(self, bay: int) -> Iterator[str]:
        for joint, stiffness, elements, mean, slope in self._slips():
            faces, gap = self.section.joints[joint], self.beam.connections[joint].gap
            node, x = next(self._new_node), self.x[2 * elements + 1].mean()
            yield f"** The first displacement of node {node} is a slip in joint {joint + 1}"
            yield "*NODE, NSET=SLIPS"
            yield _numbers(node, x, self.places[bay], self.beam.undersides[joint])
            yield from self._spring(node, X, stiffness)
            terms = self.nodes.terms(bay, X, elements, mean, faces.upper - faces.lower)
            terms += self.nodes.terms(bay, Z, elements, slope * gap, faces.lower)
            yield from _equation([(node, X, 1.0), *terms])

    def _clamps(self, bay: int) -> Iterator[str]:
        for clamp in clamps_of(self.section, self.model.grid):
            for element in clamp.elements:
                terms = self.nodes.terms(bay, X, np.array([element]), SIMPSON[None], clamp.slip)
                yield "** A clamp holds a reinforcement's end to the plane section of its part"
                # The first node is the one that is eliminated, so it must be the reinforcement's.
                yield from _equation(sorted(terms, key=lambda term: -term[2]))

    def _following(self, node: int, bay: int, x: float) -> Iterator[str]:
        (element,), local = self.model.grid.locate(np.array([x]))
        state = self.model.states[self.model.prism.state[element[0]]]
        areas = self.section.areas(self.section.members[len(self.beam.parts) - 1], state)
        weights = shapes.line(local)[0], self.section.nodal(areas / areas.sum())
        yield f"** Node {node} moves up and down with the mean of the lowest part's section"
        yield from _equation([(node, Z, -1.0), *self.nodes.terms(bay, Z, element, *weights)])

    def _gauge(self, bay: int) -> Iterator[str]:
        node, x = next(self._new_node), _watched(self.model)
        yield from ("*NODE, NSET=MEAN", _numbers(node, x, self.places[bay], 0))
        yield from self._following(node, bay, x)

    def _support_springs(self) -> Iterator[str]:
        """One whose foot settles pulls by its stiffness times the settlement."""
        supports = enumerate(self.beam.ordered_supports)
        for (place, support), (bay, y) in product(supports, enumerate(self.places)):
            if support.stiffness is None:
                continue
            head, plane = next(self._new_node), self._planes[place]
            yield f"** Support {place + 1} moves with node {head}, which stands on a spring"
            yield from ("*NODE", _numbers(head, self.x[plane], y, 0))
            yield from self._spring(head, Z, support.stiffness)
            if support.settlement:
                self._forces[head] -= support.stiffness * support.settlement
            if self.beam.floor:
                yield from self._following(head, bay, self.x[plane])
            else:
                for node in self.nodes.on(plane):
                    yield from _equation([(node, Z, 1.0), (head, Z, -1.0)])

    def _ties_and_supports(self) -> Iterator[str]:
        beam, nodes, held = self.beam, self.nodes, set[tuple[int, int]]()
        for place, support in enumerate(beam.ordered_supports):
            plane, name = self._planes[place], f"SUPPORT{place + 1}"
            axes = [X] * bool(beam.clamped[place]) + [Y] + [Z] * (support.stiffness is None)
            yield from _set(name, labels := nodes.on(plane))
            if beam.floor and support.stiffness is not None:  # it must be free to tilt
                axes.remove(Y)
                kept = self.model.prism.held[plane // 2, unknowns_of(self.section)[:, Y]]
                sideways = nodes.on(plane, np.flatnonzero(kept))
                yield from ("*BOUNDARY", *(f"{node},2,2" for node in sideways))
                held.update(product(sideways, [Y]))
            for axis in axes:
                yield from ("*BOUNDARY", f"{name},{axis + 1},{axis + 1}")
            # The section of a beam alone moves up and down as one, also on a spring.
            held.update(product(labels, axes if beam.floor else {*axes, Z}))
        for side in np.flatnonzero(beam.floor.held if beam.floor else ()):
            edge = edge_nodes(self.section)[side]
            labels = nodes.labels[-side][:, edge][nodes.used[:, edge]].tolist()
            yield from (*_set(f"EDGE{side + 1}", labels), "*BOUNDARY", f"EDGE{side + 1},3,3")
            held.update(product(labels, [Z]))
        if not beam.clamped.any():
            yield from ("*BOUNDARY", f"{nodes.labels[0, 0, self.section.anchor]},1,1")
        for joint, faces in enumerate(self.section.joints):
            upper, lower = (
                n[np.argsort(self.section.points[n, 0])]
                for n in map(np.flatnonzero, (faces.upper, faces.lower))
            )
            ends = (
                nodes.labels[..., own][:, nodes.used[:, upper]].ravel() for own in (upper, lower)
            )
            pairs = np.unique(np.column_stack(list(ends)), axis=0).tolist()
            for pair, axis in product(pairs, (X, Y, Z) if is_welded(beam, joint) else (Y, Z)):
                free, other = sorted(pair, key=lambda node: (node, axis) in held)
                if (free, axis) not in held:
                    yield from _equation([(free, axis, 1.0), (other, axis, -1.0)])

    def _step(self) -> Iterator[str]:
        beam, warm = self.beam, layout_of(self.beam).strained
        lowest = self.section.members[len(beam.parts) - 1].areas
        plane = 2 * int(self.model.grid.nearest(np.array([_watched(self.model)]))[0])
        yield f"** The lowest part's section at x = {self.x[plane]:g}"
        cells = self.section.cells[cells_of(self.section, lowest)]
        yield from _set("WATCHED", self.nodes.on(plane, np.unique(cells)))
        if warm:
            yield from ("*INITIAL CONDITIONS, TYPE=TEMPERATURE", "NALL,0.")
        yield from ("*STEP", "*STATIC")
        if warm:
            yield from ("*TEMPERATURE", "NALL,1.")
        supports = layout_of(beam).supports
        for place in np.flatnonzero(supports.settlement * (supports.flexibility == 0)).tolist():
            yield "*BOUNDARY"
            yield f"SUPPORT{place + 1},{_numbers(3, 3, -supports.settlement[place])}"
        yield from self._loads()
        yield from ("*NODE PRINT, NSET=WATCHED", "U", "*NODE PRINT, NSET=MEAN", "U")
        if self.model.patches or self.model.beddings:
            yield from ("*NODE PRINT, NSET=SLIPS", "U")
        yield from ("*NODE FILE", "U", "*EL FILE", "S", "*END STEP")

    def _loads(self) -> Iterator[str]:
        for bay, model in enumerate(self.bays):
            for along, across in model.pressed:
                if (loaded := np.flatnonzero(along.any(axis=1))).size:
                    for node, _, force in self.nodes.terms(bay, Z, loaded, along[loaded], across):
                        self._forces[node] -= force
        yield from ["*CLOAD"] * bool(self._forces)
        yield from (_numbers(node, 3, force) for node, force in self._forces.items())


def _watched(model: Model) -> float:
    """The middle of the longest span, or the free end of a longer cantilever."""
    supports = layout_of(model.beam).supports
    places = 0.0, *(supports.x[1:] + supports.x[:-1]) / 2, supports.length
    return max(zip(supports.lengths(overhangs=2), places, strict=True))[1]


def _set(name: str, labels: Iterable[int]) -> Iterator[str]:
    yield f"*NSET, NSET={name}"
    yield from map(str, labels)


def _equation(terms: list[Term]) -> Iterable[str]:
    written = [_numbers(node, axis + 1, factor) for node, axis, factor in terms]
    yield from ("*EQUATION", str(len(terms)))
    yield from (",".join(written[n : n + 3]) for n in range(0, len(terms), 3))


def _numbers(*values: float) -> str:
    # CalculiX reads no more than 20 characters of a number.
    return ",".join(f"{value:.12g}" for value in values)


def _comment(text: str) -> str:
    """A user's words stay a comment: one short line of plain characters."""
    return "** " + "".join(c if c.isascii() and c.isprintable() else "?" for c in text[:100])
