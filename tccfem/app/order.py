"""What passes between the server and a worker."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from tccfem.app.drafts import Draft

# `html` for the `place` of that name on the page. It may also have `files` to fetch, a `problem`
# with the field that it is about, or the `text` of a better case.
Part = dict[str, Any]
QUICK = ("verdict", "drawings", "working", "gallery")  # they follow an edit or a click at once
LONG = ("judge", "layouts", "shape", "optimize", "vary", "report", "schedule")


class Order(NamedTuple):
    kind: str
    drafts: Sequence[Draft]  # one, except for layouts and the gallery
    options: dict[str, str]  # as typed
