"""The deformed beam in three dimensions."""

import os
from pathlib import Path

from tccfem.errors import InputError
from tccfem.io.text import writing
from tccfem.result import Result


def view(
    result: Result,
    out: str | os.PathLike[str] | None = None,
    *,
    field: str | None = None,
    scale: float | None = None,
    cut: bool = False,
) -> None:
    """Show any model's deformed shape in a window, or write it to a `.png` or a rotatable `.html`.

    `field` is "stress", "shear", "vertical_stress", "deflection", "axial_displacement" or
    "material": by default the stress, or a mode's deflection. `scale` multiplies the displacements.
    `cut` opens the beam to show its bars.
    """
    from tccfem.views.pages import scene_data, write_page
    from tccfem.views.scene.scene import scene_of
    from tccfem.views.scene.window import render

    path = None if out is None else Path(out)
    if path is not None and path.suffix.lower() not in (".png", ".html"):
        raise InputError("a name that ends in .png or .html is wanted", file=str(path))
    scene = scene_of(result, field, scale=scale, cut=cut)
    if path is None:
        render(scene, None)
    elif path.suffix.lower() == ".html":
        write_page(path, "view.html", title=scene.title, scene=scene_data(scene))
    else:
        with writing(path) as scratch:
            render(scene, scratch)
