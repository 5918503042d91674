"""One printed figure beside the computed one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """Figures are in the `unit` of the paper. `right` is an independent recalculation.

    The status is "agrees" or "misprint"; "measured" for a test result, "recovered" for a figure
    that an input was found from, "assumed" where the geometry is; or else "differs".
    """

    source: str
    quantity: str
    unit: str
    printed: float
    computed: float
    difference: float
    tolerance: float
    status: str
    right: float | None
    reason: str
    decimals: int


def half_digit(figure: str) -> float:
    return 0.5 * 10.0 ** -len(figure.partition(".")[2]) * (1 + 1e-6)


@dataclass(frozen=True)
class Source:
    name: str

    def row(
        self,
        quantity: str,
        unit: str,
        printed: str,
        computed: float | None,
        *,
        carried: float = 0.0,
        right: str | None = None,
        misprint: str = "",
        status: str = "agrees",
        reason: str = "",
    ) -> Row:
        """The tolerance is half of the last digit, and the share `carried` from earlier rounding.

        The computed value must also meet `right` to its last digit. A `misprint` must have that
        right value, and must lie outside the tolerance.
        """
        assert computed is not None and (right or not misprint)
        value, computed = float(printed), float(computed)
        tolerance = half_digit(printed) + carried * abs(value)
        agrees = abs(computed - value) <= tolerance
        holds = right is None or abs(computed - float(right)) <= half_digit(right)
        holds = holds and (status == "measured" or agrees != bool(misprint))
        return Row(
            self.name,
            quantity,
            unit,
            value,
            computed,
            computed / value - 1,
            tolerance,
            ("misprint" if misprint else status) if holds else "differs",
            None if right is None else float(right),
            misprint or reason,
            len(printed.partition(".")[2]),
        )
