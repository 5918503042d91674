"""A scene in PyVista: in a window, or as a PNG on a machine with no screen."""

import os
import subprocess
import sys
import textwrap
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.errors import InputError
from tccfem.views.plots.figures import literal
from tccfem.views.scene.panels import Panel, Solid
from tccfem.views.scene.scene import Scene, view_axes

INSTALL = "sudo apt-get install libosmesa6 libegl1 libgl1"
_WIDTH = 1800
_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(1)
window.Render()
raise SystemExit(not window.SupportsOpenGL())
"""


@cache
def _can_render() -> bool:
    # VTK aborts the process when it finds no OpenGL, so another process has to try first.
    return (
        sys.platform != "linux"
        or not subprocess.run([sys.executable, "-c", _PROBE], capture_output=True).returncode
    )


def render(scene: Scene, out: Path | None) -> None:
    if out is None and sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise InputError(
            "there is no screen to open a window on: add --out beam.png or --out beam.html"
        )
    if not _can_render():
        raise InputError(f"there is no OpenGL to draw with. On Debian or Ubuntu, run: {INSTALL}")
    import pyvista
    from vtkmodules.vtkCommonCore import vtkObject

    vtkObject.GlobalWarningDisplayOff()  # it reports each way of drawing that it tried and left
    close_ups = len(scene.panels) - 1
    across, up = np.ptp(scene.panels[0].points @ view_axes(scene.panels[0]).T, axis=0)[:2]
    heights = [90, int(min(_WIDTH * up / across, 900)) + 30, 460 if close_ups else 110]
    plotter = pyvista.Plotter(
        off_screen=out is not None,
        window_size=(_WIDTH, sum(heights)),
        shape=(1, close_ups + 3),
        border=False,
        title="tccfem",
    )
    plotter.set_background("white")
    low, high = heights[2] / sum(heights), 1 - heights[0] / sum(heights)
    edges = np.linspace(0, 0.72, close_ups + 1)
    places = [(0, low, 1, high), *((edges[n], 0, edges[n + 1], low) for n in range(close_ups))]
    places += [(0, high, 1, 1), (0.72 if close_ups else 0, 0, 1, low)]
    for renderer, place in zip(plotter.renderers, places, strict=True):
        renderer.SetViewport(*place)
    mapper = None
    for number, (panel, place) in enumerate(zip(scene.panels, places, strict=False)):
        plotter.subplot(0, number)
        mapper = _draw(plotter, scene, panel) or mapper
        _aim(
            plotter, panel, _WIDTH * (place[2] - place[0]) / (sum(heights) * (place[3] - place[1]))
        )
    plotter.subplot(0, close_ups + 1)
    # VTK reads dollars as matplotlib does, and bars as tables.
    title = literal(textwrap.shorten(scene.title, 110)).replace("|", "\\|")
    plotter.add_text(title, position=(16, 48), font_size=15, color="black")
    plotter.add_text(scene.caption, position=(16, 14), font_size=11, color="#333333")
    plotter.subplot(0, close_ups + 2)
    if mapper is not None:
        size = (
            {"width": 0.84, "height": 0.2, "position_y": 0.4}
            if close_ups
            else {"width": 0.4, "height": 0.7, "position_y": 0.15}
        )
        plotter.add_scalar_bar(
            scene.legend + "\n",
            mapper=mapper,
            position_x=(1 - size["width"]) / 2,
            color="black",
            fmt="%.3g",
            title_font_size=22,
            label_font_size=20,
            **size,
        )
    if out is None:
        plotter.show()
    else:
        plotter.screenshot(out)
        plotter.close()


def _draw(plotter: Any, scene: Scene, panel: Panel) -> Any:
    import pyvista

    def add(solid: Solid, **colour: Any) -> Any:
        mesh = pyvista.PolyData.from_regular_faces(solid.points, solid.triangles)
        return plotter.add_mesh(mesh, ambient=0.55, diffuse=0.5, show_scalar_bar=False, **colour)

    mapper = None
    for solid in panel.solids:
        if isinstance(solid.colour, str):
            add(solid, color=solid.colour)
        else:
            mapper = add(
                solid, scalars=solid.colour, cmap=scene.colour_map, clim=scene.limits
            ).mapper
    # Lines lie on the faces, so they are moved a little towards the eye.
    nudge = view_axes(panel)[2] * np.ptp(panel.points, axis=0).max() * 1e-3
    for lines in panel.lines:
        plotter.add_lines(
            lines.ends.reshape(-1, 3) + nudge, color=lines.colour, width=lines.width * 1.5
        )
    plotter.add_text(panel.title, position=(16, 8), font_size=11, color="#333333")
    return mapper


def _aim(plotter: Any, panel: Panel, aspect: float) -> None:
    """Fill the panel with the beam, however slender it is."""
    axes = view_axes(panel)
    seen = panel.points @ axes.T
    size, centre = np.ptp(seen, axis=0), (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre + 3 * size.max() * axes[2], centre, axes[1]]
    plotter.camera.parallel_scale = max(size[1], size[0] / aspect) * (0.6 if panel.title else 0.525)
    plotter.reset_camera_clipping_range()
