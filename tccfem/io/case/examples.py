"""The case files that ship with the package."""

from pathlib import Path

from tccfem.errors import InputError, nearest
from tccfem.io.case.case import read_document

FOLDER = Path(__file__).parents[2] / "cases"
PUBLISHED = FOLDER / "published"


def examples(folder: Path = FOLDER) -> dict[str, str]:
    """Each example's name and title. The papers' cases are in `PUBLISHED`."""
    paths = sorted(folder.glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: read_document(path, {})["title"] for path in paths}


def example(name: str) -> Path:
    """The path of a shipped case file, such as "floor"."""
    names = {path.stem: path for path in sorted(FOLDER.rglob("*.toml"))}
    if name not in names:
        raise InputError(f"is not an example; {nearest(name, names)}", "example", name)
    return names[name]
