"""Users' text, made safe to show."""

import re

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def plain(text: str) -> str:
    """Control characters break XML and move a terminal's cursor; marks of direction turn the figures beside them."""
    return _UNPRINTABLE.sub(" ", text)
