"""A scene that can be turned: in a window of ours, or in the user's own PyVista plotter."""

import math
import textwrap
from typing import Any, cast

import numpy as np

from tccfem.beam.values import require
from tccfem.io.graphics import require_screen
from tccfem.progress import WAITING, doing
from tccfem.views.plots.figures import literal
from tccfem.views.scene.actors import add_panel, aim, light, lookup_table, silence_vtk
from tccfem.views.scene.figure import Framing
from tccfem.views.scene.items import INK, Panel
from tccfem.views.scene.options import ViewOptions
from tccfem.views.scene.scene import Scene

_SIZE = 1400, 800


def _refuse_print_sizes(scene: Scene) -> None:
    for name in ("width", "height", "dpi", "font_size"):
        usual = getattr(scene.options, name) == getattr(ViewOptions(), name)
        require(usual, "is for a file, not for a window", name)


def open_window(scene: Scene) -> None:
    _refuse_print_sizes(scene)
    require_screen()
    import pyvista

    silence_vtk()
    columns = math.ceil(len(scene.panels) / 3)
    rows = math.ceil(len(scene.panels) / columns)
    plotter = pyvista.Plotter(
        window_size=_SIZE, shape=(rows, columns), border=False, title="tccfem", notebook=False
    )
    # A display that answered a moment ago may have refused this window.
    require_screen(cast(Any, plotter.render_window).GetClassName())
    plotter.set_background("white")
    for number, panel in enumerate(scene.panels):
        plotter.subplot(*divmod(number, columns))
        light(plotter, panel.eye)
        _add(plotter, scene, panel)
    plotter.link_views()
    with doing(WAITING):
        plotter.show()


def draw_into(plotter: Any, scene: Scene) -> None:
    """Into its active subplot. The plotter is neither shown nor closed."""
    require(hasattr(plotter, "add_mesh"), "must be a pyvista.Plotter", "plotter")
    require(len(scene.panels) == 1, "takes one result: call view once for each subplot", "plotter")
    _refuse_print_sizes(scene)
    _add(plotter, scene, scene.panels[0])


def _add(plotter: Any, scene: Scene, panel: Panel) -> None:
    add_panel(plotter, panel, scene.scales, 3)
    if labels := panel.labels:
        plotter.add_point_labels(
            np.array([panel.drawn(label) for label in labels]),
            [_plain(label.text) for label in labels],
            font_size=14,
            bold=False,
            text_color=INK,
            shape_color="white",
            shape_opacity=0.7,
            point_color=INK,
            point_size=5,
            always_visible=True,
        )
    heading = [panel.title]
    if panel is scene.panels[0]:
        heading = [scene.title, scene.caption] * scene.options.title + [scene.magnified, *heading]
    lines = [_plain(textwrap.shorten(text, 150)) for text in heading if text]
    plotter.add_text("\n".join(lines), font_size=9, color=INK)
    if panel is scene.panels[-1]:
        _add_scales(plotter, scene)
        if "axes" not in scene.options.hide:
            plotter.add_axes(color=INK)
    framing = Framing.of(scene.panels)
    viewport = np.reshape(plotter.renderer.GetViewport(), (2, 2))
    pixels = (viewport[1] - viewport[0]) * plotter.window_size
    size = pixels * (framing.size / pixels * [1.1, 1.6]).max()
    middle = framing.box.mean(axis=0)
    aim(plotter, framing.camera, middle + np.outer([-0.5, 0.5], size))


def _add_scales(plotter: Any, scene: Scene) -> None:
    from vtkmodules.util.numpy_support import numpy_to_vtk
    from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor

    step = 0.8 / max(len(scene.scales), 2)
    for number, scale in enumerate(scene.scales.values()):
        bar = vtkScalarBarActor()
        bar.SetLookupTable(lookup_table(scale.colours, scale.limits))
        bar.SetTitle(_plain(scale.legend))
        bar.SetCustomLabels(numpy_to_vtk(np.array(scale.ticks), deep=True))
        bar.UseCustomLabelsOn()
        bar.SetLabelFormat("%g")
        bar.SetOrientationToHorizontal()
        bar.SetPosition(0.18 + number * step, 0.02)
        bar.SetPosition2(0.85 * step, 0.1)
        bar.UnconstrainedFontSizeOn()
        bar.SetVerticalTitleSeparation(8)
        for text in (bar.GetTitleTextProperty(), bar.GetLabelTextProperty()):
            text.SetColor(0.13, 0.13, 0.13)
            text.SetFontSize(14)
            text.BoldOff()
            text.ItalicOff()
            text.ShadowOff()
        plotter.add_actor(bar, pickable=False, render=False)


def _plain(text: str) -> str:
    """VTK reads dollars as matplotlib does and bars as tables, and its font has no minus sign."""
    return literal(text).replace("|", "\\|").replace("−", "-")
