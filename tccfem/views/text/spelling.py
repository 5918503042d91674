"""Names for the letters and symbols that a terminal's encoding lacks."""

import codecs
import unicodedata

SPELT_OUT = "tccfem"  # the name of a way to handle encoding errors

_SIGNS = {
    **{"±": "+-", "×": "x", "·": "*", "⋅": "*", "÷": "/", "⁄": "/", "‰": "o/oo", "°": " deg"},
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "→": "->", "←": "<-", "†": "+", "•": "*"},
    **{"ß": "ss", "ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "đ": "d", "Đ": "D", "æ": "ae"},
    **{"µ": "u", "─": "-", "━": "-"},
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("‘’‚′", "'"),
    **dict.fromkeys("“”„″", '"'),
}
_WORDS = {"√": "sqrt", "∆": "Delta", "∑": "sum", "⌀": "dia.", "∅": "dia."}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"


def shown_in(encoding: str, text: str) -> str:
    return text.encode(encoding, SPELT_OUT).decode(encoding)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, at = error.object, error.start
    before, letter, after = text[at - 1 : at], text[at], text[at + 1 : at + 2]
    if letter in _RAISED and before.isdigit() and before not in _RAISED:
        return f"^{_bare(letter)}", at + 1  # 10⁶ is not 106
    if not (word := _word(letter)):
        return _bare(letter) or "?", at + 1
    # A word stands apart from its neighbours: λL is "lambda L".
    lead = before.isalnum() and not _word(before)
    trail = after.isalpha() or after.isdecimal() or bool(after and _word(after))
    return " " * lead + word + " " * trail, at + 1


def _bare(letter: str) -> str:
    """A sign's look-alike, or a letter without its accents."""
    pieces = letter if letter in _SIGNS else unicodedata.normalize("NFKD", letter)
    return "".join(_SIGNS.get(piece, piece) for piece in pieces).encode("ascii", "ignore").decode()


def _word(letter: str) -> str:
    """The name of a Greek letter, or of a symbol that has no look-alike."""
    if _bare(letter):
        return ""
    name = unicodedata.name(unicodedata.normalize("NFKD", letter)[0], "")
    if name.startswith("GREEK") and "LETTER" in name:
        word = name.split()[-1].lower().replace("lamda", "lambda")
        return word.capitalize() if "CAPITAL" in name else word
    is_symbol = unicodedata.category(letter)[0] in "SP"
    return _WORDS.get(letter, name.lower() if is_symbol else "")


codecs.register_error(SPELT_OUT, _spelt_out)
