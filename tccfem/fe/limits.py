"""How large a model may be."""

from tccfem.errors import InputError

MEMORY_LIMIT = 4e9  # bytes


class TooLargeError(InputError):
    """A coarser mesh might serve."""


def require_memory(needed: float, advice: str = "refine less, or smear the connectors") -> None:
    if needed > MEMORY_LIMIT:
        raise TooLargeError(
            f"the mesh would need about {needed / 1e9:,.1f} GB, and the limit is "
            f"{MEMORY_LIMIT / 1e9:g} GB: {advice}"
        )
