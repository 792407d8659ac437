"""Lets results show as tables in a notebook. The application supplies the markup."""

from collections.abc import Callable
from typing import Any, ClassVar


class Shown:
    __slots__ = ()
    as_html: ClassVar[Callable[[Any], str] | None] = None

    def _repr_html_(self) -> str | None:
        return Shown.as_html(self) if Shown.as_html else None

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        """A notebook stores the plain text too, and the whole of it may be megabytes."""
        printer.text(f"<ifcplumb {type(self).__name__}>")
