"""A panel in PyVista: in any plotter, or as pixels."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from tccfem.beam.values import Array
from tccfem.io.graphics import require_opengl
from tccfem.views.scene.camera import Camera, Eye
from tccfem.views.scene.items import Panel
from tccfem.views.scene.options import MOST_PIXELS
from tccfem.views.scene.scales import Scale

# VTK shifts a depth by this many 65,000ths of its range.
_IN_FRONT, _BEHIND, _ON_FACES = -28_000, 66_000, -6
_DEPTH_RANGE = 1.3  # times the size, to each side: room for what is shifted to the front


def add_panel(plotter: Any, panel: Panel, scales: dict[str, Scale], point: float) -> None:
    """A typographic `point` is so many pixels."""
    import pyvista

    for solid in panel.solids:
        mesh = pyvista.PolyData.from_regular_faces(panel.drawn(solid), solid.triangles)
        paint: dict[str, Any] = {"color": solid.colour}
        if solid.values is not None:
            mesh[scales[solid.key].legend] = solid.values
            paint = {"cmap": lookup_table(*scales[solid.key].table)}
        actor = plotter.add_mesh(
            mesh, ambient=0.74, diffuse=0.29, show_scalar_bar=False, render=False, **paint
        )
        actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
        actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(
            1, _IN_FRONT * solid.through
        )
    for lines in panel.lines:
        mesh = pyvista.line_segments_from_points(panel.drawn(lines).reshape(-1, 3))
        width = max(lines.width * point, 1)
        actor = plotter.add_mesh(
            mesh, color=lines.colour, line_width=width, lighting=False, render=False
        )
        actor.mapper.SetRelativeCoincidentTopologyLineOffsetParameters(
            0, _BEHIND if lines.behind else _ON_FACES
        )


def lookup_table(colours: list[str], limits: tuple[float, float]) -> Any:
    import pyvista
    from matplotlib.colors import to_rgba_array

    values = (255 * to_rgba_array(colours)).round().astype(np.uint8)
    return pyvista.LookupTable(values=values, scalar_range=limits)


def aim(plotter: Any, camera: Camera, box: Array) -> None:
    """Fill the viewport with a `box` of the projection: its lower left and upper right corners."""
    own, axes, half = plotter.camera, camera.eye.axes, (box[1] - box[0]) / 2
    plotter.camera_position = [camera.centre + camera.distance * axes[2], camera.centre, axes[1]]
    own.SetParallelProjection(not camera.eye.perspective)
    own.SetParallelScale(half[1])
    own.SetViewAngle(2 * math.degrees(math.atan(half[1] / camera.distance)))
    own.SetWindowCenter(*(box.mean(axis=0) / half))
    reach = _DEPTH_RANGE * camera.size
    own.SetClippingRange(camera.distance - reach, camera.distance + reach)


def light(plotter: Any, eye: Eye) -> None:
    """From beside the eye, so that the faces of a box differ while colours stay true."""
    import pyvista

    plotter.renderer.RemoveAllLights()
    plotter.renderer.AddLight(
        pyvista.Light(
            position=(0, math.copysign(0.45, eye.elevation), 1), light_type="camera light"
        )
    )


def silence_vtk() -> None:
    """It reports each way of drawing that it tried and left."""
    from vtkmodules.vtkCommonCore import vtkObject

    vtkObject.GlobalWarningDisplayOff()


class Studio:
    """Takes pictures of panels, with nothing behind them."""

    def __init__(self, plotter: Any) -> None:
        self._plotter = plotter

    def picture(
        self,
        panel: Panel,
        scales: dict[str, Scale],
        camera: Camera,
        box: Array,
        size: Array,
        dpi: float,
    ) -> Array:
        """RGBA bytes, `size` pixels across and up."""
        from PIL import Image

        plotter = self._plotter
        # It is drawn larger and then reduced, which smooths edges and keeps fine lines fine.
        finer = int(np.clip(MOST_PIXELS // size.max(), 1, 2 if dpi > 150 else 3))
        plotter.renderer.clear_actors()
        plotter.window_size = (finer * size).tolist()
        add_panel(plotter, panel, scales, finer * dpi / 72)
        light(plotter, camera.eye)
        aim(plotter, camera, box)
        plotter.render_window.Render()
        pixels = plotter.screenshot(transparent_background=True)
        image = Image.frombytes("RGBa", pixels.shape[1::-1], np.ascontiguousarray(pixels).tobytes())
        return np.asarray(image.reduce(finer).convert("RGBA"))


@contextmanager
def studio() -> Iterator[Studio]:
    require_opengl()
    import pyvista

    silence_vtk()
    theme = pyvista.themes.Theme()  # not the one that the user may have set
    theme.anti_aliasing = None
    plotter = pyvista.Plotter(off_screen=True, notebook=False, lighting="none", theme=theme)
    try:
        plotter.set_background("black")
        plotter.render_window.SetMultiSamples(0)
        yield Studio(plotter)
    finally:
        plotter.close()
