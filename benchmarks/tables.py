"""Figures as the manual's tables show them."""

import numpy as np


def table(*rows: tuple[str, ...]) -> str:
    return "\n".join(
        f"| {' | '.join(row)} |" for row in (rows[0], ("---",) * len(rows[0]), *rows[1:])
    )


def share(value: float) -> str:
    """Rounded down, so that 100% means every floor."""
    return "100%" if value == 1 else f"{np.floor(value * 1e4 + 1e-9) / 100:.2f}%"


def miss(value: float) -> str:
    return "none" if value >= 0 else f"{np.floor(value * 1e3) / 10:+.1f}%"
