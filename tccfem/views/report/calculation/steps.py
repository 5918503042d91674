"""One line of a hand calculation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """`value` is the model's own. `numbers` is arithmetic that must give it, or is empty."""

    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str = ""


Block = tuple[str, list[Step]]


def number(value: float) -> str:
    digits, _, power = f"{value:.6g}".partition("e")
    text = f"{digits}e{int(power)}" if power else digits
    return f"({text})" if value < 0 else text


def filled(template: str, *values: float) -> str:
    return template.format(*map(number, values))
