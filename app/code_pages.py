"""Keeps output readable where its encoding, such as CP866 or CP1251, lacks a character."""

import codecs
import io
import unicodedata

_HANDLER = "ifcplumb-stand-ins"
_SIGNS = {
    **dict.fromkeys("«»“”„″", '"'),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("‐‑‒–—―−", "-"),
    **dict.fromkeys("·⋅•", "*"),
    **dict.fromkeys("Øø⌀∅", "D"),
    **{"×": "x", "÷": "/", "⁄": "/", "±": "+/-", "≤": "<=", "≥": ">=", "≠": "<>", "≈": "~", "→": "->", "←": "<-"},
    **{"α": "alpha", "β": "beta", "λ": "lambda", "Δ": "delta ", "Σ": "sum ", "√": "sqrt ", "‰": "o/oo", "°": "deg "},
    **{"η": "eta", "ρ": "rho", "π": "pi", "№": "No.", "§": "par. ", "ß": "ss", "і": "i", "І": "I"},
}
# For an English Windows, whose pipes have no Cyrillic at all.
_LATIN = "a,b,v,g,d,e,e,zh,z,i,y,k,l,m,n,o,p,r,s,t,u,f,kh,ts,ch,sh,shch,,y,,e,yu,ya"
_LETTERS = dict(zip("абвгдеёжзийклмнопрстуфхцчшщъыьэюя", _LATIN.split(","), strict=True))
_STAND_INS = _SIGNS | _LETTERS | {letter.upper(): latin.capitalize() for letter, latin in _LETTERS.items()}


def use_stand_ins(stream: object) -> None:
    codecs.register_error(_HANDLER, _replace)
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors=_HANDLER)


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


def _stand_in(character: str) -> str:
    if character in _STAND_INS:
        return _STAND_INS[character]
    # Decomposing turns ³ and ₀ into digits, and parts a letter from its accent.
    parts = (part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part))
    return "".join(part if part.isascii() else _STAND_INS.get(part, "?") for part in parts)
