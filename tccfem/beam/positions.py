"""Checks on positions along the beam."""

import numpy as np

from tccfem.beam.values import (
    SAME_POINT,
    Truth,
    Value,
    Varying,
    millimetres,
    require,
    require_finite,
)


def on_beam(x: Varying, length: Value) -> Truth:
    slack = SAME_POINT * length / 2
    return (x >= -slack) & (x <= length + slack)


def require_on_beam(x: Varying, length: Value, key: str) -> None:
    if isinstance(x, float | np.ndarray) and np.asarray(on_beam(x, length)).all():
        return  # so it is finite too
    require_finite(**{key: x})
    if not np.all(on_beam(x, length)):
        require(False, f"must lie on the beam, from 0 to {millimetres(length)}", key, x)


def require_stretch(start: Value, end: Value, length: Value, table: str) -> None:
    require_on_beam(start, length, f"{table}.start")
    require_on_beam(end, length, f"{table}.end")
    problem = f"must lie beyond its start, at {millimetres(start)}"
    require(end - start > 2 * SAME_POINT * length, problem, f"{table}.end", end)
