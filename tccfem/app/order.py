"""What passes between the server and a worker."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from tccfem.app.drafts import Draft

# `html` for the `place` of that name on the page. It may also have `files` to fetch, a `problem`
# with the field that it is about, or the `text` of a better case.
Part = dict[str, Any]
Options = dict[str, str]  # as typed
# These follow a key or a click at once.
QUICK = ("verdict", "drawings", "curves", "remedies", "details", "working", "gallery")
LONG = ("judge", "layouts", "shape", "optimize", "vary", "report", "schedule")


class Order(NamedTuple):
    kind: str
    drafts: Sequence[Draft]  # one, except for layouts and the gallery
    options: Options
