"""How large a model may be."""

import sys
from math import inf

from tccfem.errors import InputError

MEMORY_LIMIT = 4e9  # bytes
_LIBRARIES = 5e8  # the addresses that Python and its libraries take before any work


class TooLargeError(InputError):
    """A coarser mesh might serve."""


def require_memory(needed: float, advice: str = "refine less, or smear the connectors") -> None:
    if needed > MEMORY_LIMIT:
        raise TooLargeError(
            f"the mesh would need about {needed / 1e9:,.1f} GB, and the limit is "
            f"{MEMORY_LIMIT / 1e9:g} GB: {advice}"
        )


def room() -> float:
    """The bytes that a model may take under `ulimit -v`."""
    if sys.platform == "win32":
        return inf
    import resource

    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    return inf if cap == resource.RLIM_INFINITY else max(cap - _LIBRARIES, 0)


def require_room(needed: float) -> None:
    """Before the work, not in the middle of it. It is no fault of the input, so no `InputError`."""
    if needed > max(left := room(), _LIBRARIES):  # less than that is quickly tried
        raise MemoryError(
            f"the mesh would need about {needed / 1e9:.1f} GB, and the limit that is set on this "
            f"process leaves {left / 1e9:.1f} GB"
        )
