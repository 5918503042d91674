"""A pocket calculator for the arithmetic that a step shows. It shares nothing with `Formula`."""

import math

_KEYS = {"×": "*", "π": "pi", "²": "**2", "³": "**3", "^": "**"}


def calculated(shown):
    for key, typed in _KEYS.items():
        shown = shown.replace(key, typed)
    return eval(shown, vars(math) | {"arctan": math.atan})
