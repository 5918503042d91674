"""Run the tutorials' commands, and keep each picture that they write in docs/images."""

import re
import shlex
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

DOCS = Path(__file__).resolve().parent


def draw(tutorial: Path, folder: Path) -> None:
    text = tutorial.read_text(encoding="utf-8")
    for command in re.findall(r"(?m)^(?:\$ )?(tccfem new .*|tccfem .*\.png.*)$", text):
        call = [sys.executable, "-m", *shlex.split(command)]
        subprocess.run(call, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    for path in folder.glob("*.png"):
        picture = Image.open(path).convert("RGB")
        picture.thumbnail((1200, 1200))
        picture.save(DOCS / "images" / path.name, optimize=True)


if __name__ == "__main__":
    for tutorial in [*sorted((DOCS / "tutorials").glob("*.md")), DOCS / "design" / "schedule.md"]:
        with TemporaryDirectory() as folder:
            draw(tutorial, Path(folder))
