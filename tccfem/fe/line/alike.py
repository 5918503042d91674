"""Beams of a batch that differ only in their loads, solved on one factorisation."""

from dataclasses import replace
from typing import Any

import numpy as np

from tccfem.beam.values import Array, Indices
from tccfem.fe.line.blocks import back, compact, front
from tccfem.fe.line.system import Structure, Tangent, solve_cases
from tccfem.result import Grid


def solve_alike(
    structure: Structure, tangent: Tangent, forces: Array, misfits: Array, alike: Indices
) -> tuple[Array, Array]:
    """As `system.solve`. Beams that have one number in `alike` have one mesh and one stiffness."""
    loads = front(np.broadcast_to(forces, (*structure.grid.size.shape, *forces.shape[-2:])), 2)
    amplitudes, amounts = np.empty(loads.shape), np.empty(misfits.shape)
    order, counts = np.argsort(alike, kind="stable"), np.bincount(alike)
    for count in np.unique(counts[counts > 0]):
        cases = order[counts[alike[order]] == count].reshape(-1, count).T
        solved = solve_cases(
            *_of_beams(structure, tangent, cases[0]),
            [back(loads.take(beams, axis=2), 2) for beams in cases],
            [misfits[:, beams] for beams in cases],
        )
        for beams, (moves, redundants) in zip(cases, solved, strict=True):
            amplitudes[:, :, beams], amounts[:, beams] = front(moves, 2), redundants
    return back(amplitudes, 2), amounts


def _of_beams(structure: Structure, tangent: Tangent, beams: Indices) -> tuple[Structure, Tangent]:
    def taken(values: Any, axes: int) -> Any:
        """It has that many `axes` if it has one of beams."""
        if np.ndim(values) < axes or len(values) == 1:
            return values
        own = compact(values)
        return np.broadcast_to(own[beams] if len(own) > 1 else own, (len(beams), *values.shape[1:]))

    shear = structure.shear
    return replace(
        structure,
        grid=Grid(structure.grid.x[beams]),
        shear=replace(
            shear, rotation=taken(shear.rotation, 3), flexibility=taken(shear.flexibility, 2)
        ),
        redundant_shears=structure.redundant_shears[:, beams],
        clamps=structure.clamps[beams],
        give=taken(structure.give, 3),
        anchors=taken(structure.anchors, 3),
    ), Tangent(taken(tangent.stiffness, 5), taken(tangent.bedding, 5), taken(tangent.springs, 3))
