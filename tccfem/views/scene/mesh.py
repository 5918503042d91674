"""A result as a mesh with all of its fields: for PyVista, and as a time series for ParaView."""

from pathlib import Path
from typing import Any

import numpy as np

from tccfem.io.export.vtu import mesh_of, write_series
from tccfem.result import Result
from tccfem.views.scene.fields import FIELDS
from tccfem.views.scene.stories import Story
from tccfem.views.scene.subject import Subject, subject_of

# The others are components of the displacement and the stress.
_OWN_ARRAYS = ("deflection", "slip", "bond_shear", "peel", "cracks", "yielded")


def grid_of(result: Result) -> Any:
    import pyvista

    mesh = _mesh(subject_of(result))
    cells = {pyvista.CellType.BIQUADRATIC_QUADRATIC_WEDGE: mesh.cells[0].data}
    grid = pyvista.UnstructuredGrid(cells, mesh.points)
    grid.point_data.update(mesh.point_data)
    grid.cell_data.update({name: own[0] for name, own in mesh.cell_data.items()})
    grid.set_active_scalars("deflection")
    return grid


def save_series(story: Story, path: Path) -> None:
    write_series(path, story.times, map(_mesh, story.frames))


def _mesh(subject: Subject) -> Any:
    body, arrays = subject.body, {}
    for name in filter(subject.has, _OWN_ARRAYS):
        own = ((FIELDS[name].of(body, piece), piece) for piece in body.pieces)
        least = 0 if FIELDS[name].onset else -np.inf
        arrays[name] = [
            np.full(piece.moves.shape[:2], np.nan) if values is None else np.maximum(values, least)
            for values, piece in own
        ]
    mesh = mesh_of(body, arrays)
    mesh.point_data = {name: subject.amplitude * own for name, own in mesh.point_data.items()}
    return mesh
