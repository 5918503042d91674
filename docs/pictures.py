"""Run the commands of the gallery and the tutorials, and keep their pictures in docs/images.

With names of pictures as arguments, only those are made.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import tccfem
from tccfem.views.scene.film import palette_for

DOCS = Path(__file__).resolve().parent
PAGES = [
    DOCS / "sweeps.md",
    DOCS / "maps.md",
    DOCS / "optimize.md",
    DOCS / "gallery.md",
    *sorted((DOCS / "tutorials").glob("*.md")),
    DOCS / "design" / "schedule.md",
    DOCS / "sizes.md",
]
SHRINK = 1200 / 2126  # so that 180 mm at 300 dots an inch become 1200 pixels


def draw(command: str, name: str, folder: Path) -> None:
    words = shlex.split(command)
    for case in (tccfem.example(Path(word).stem) for word in words if word.endswith(".toml")):
        for own in case.parent.glob(f"{case.stem}.*"):  # with its table of readings
            shutil.copy(own, folder)
    subprocess.run(
        [sys.executable, "-m", *words], cwd=folder, check=True, stdout=subprocess.DEVNULL
    )
    if name.endswith(".gif"):
        shutil.copy(folder / name, DOCS / "images")
        return
    picture = Image.open(folder / name).convert("RGB")
    if words[1] == "view":
        picture.thumbnail((picture.width * SHRINK, 1500), Image.Resampling.LANCZOS)
        picture = picture.quantize(palette=palette_for(picture), dither=Image.Dither.NONE)
    else:
        picture.thumbnail(
            (1200, 1200) if "--width" not in words else (picture.width * SHRINK, 1500)
        )
        picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1)
    picture.save(DOCS / "images" / name, optimize=True)


if __name__ == "__main__":
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    found = re.findall(r"(?m)^(?:\$ )?(tccfem .* ([\w-]+\.(?:png|gif)).*)$", text)
    for name, command in {name: command for command, name in found}.items():
        if name in (sys.argv[1:] or [name]) and f"images/{name}" in text:
            with TemporaryDirectory() as folder:
                draw(command, name, Path(folder))
