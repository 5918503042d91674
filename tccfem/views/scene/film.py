"""A story as a GIF or an MP4 file."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.io.export.video import write_mp4
from tccfem.progress import counted
from tccfem.views.scene.actors import Studio
from tccfem.views.scene.figure import Framing, Sheet, lettering
from tccfem.views.scene.scene import Scene
from tccfem.views.scene.stories import Story

_PER_SECOND = 10
_PAUSE = 15  # frames: how long a story that has an end rests there


def save_film(scene: Scene, story: Story, studio: Studio, path: Path, dpi: float) -> None:
    """The scene has a panel for each frame."""
    save = _save_gif if path.suffix == ".gif" else _save_mp4
    with lettering(scene.options.font_size):
        save(_frames(scene, story, studio, dpi), path, 0 if story.cyclic else _PAUSE)


def _frames(scene: Scene, story: Story, studio: Studio, dpi: float) -> Iterator[Any]:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    framing = Framing.of(scene.panels)
    for number, panel in enumerate(counted(scene.panels, "frames")):
        figure = Sheet(scene, studio, dpi, story.chart_at(number)).draw([panel], framing)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def palette_for(pixels: Any) -> Any:
    """Each colour of an area counts once, so that the paper does not take the palette for itself."""
    from PIL import Image

    counted = Image.fromarray(np.asarray(pixels) // 4 * 4 + 1).getcolors(2**18) or []
    common = [colour for count, colour in counted if count > 3]  # the rest are blends along edges
    distinct = Image.fromarray(np.array([common], np.uint8))
    chosen = distinct.quantize(254, Image.Quantize.MAXCOVERAGE, kmeans=1)
    colours = np.reshape([255] * 3 + [0] * 3 + (chosen.getpalette() or [])[: 3 * 254], (-1, 3))
    colours[colours.min(axis=1) > 246] = 255  # or Pillow may take one of these for the paper
    palette = Image.new("P", (1, 1))
    palette.putpalette(colours.ravel().tolist())
    return palette


def _save_gif(frames: Iterator[Any], path: Path, pause: int) -> None:
    """All frames have one palette, or the colours would flicker."""
    from PIL import Image

    images = list(frames)
    sample = np.concatenate([images[n] for n in (0, len(images) // 2, -1)])
    palette = palette_for(sample)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    times = [1000 // _PER_SECOND * n for n in [1] * len(rest) + [1 + pause]]
    first.save(path, "GIF", save_all=True, append_images=rest, duration=times, loop=0)


def _save_mp4(frames: Iterator[Any], path: Path, pause: int) -> None:
    images = list(frames)
    write_mp4(images + images[-1:] * pause, _PER_SECOND, path)
