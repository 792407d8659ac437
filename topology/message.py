"""Text that is not worded yet: the export layer renders it in the reader's language."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Message:
    """A key of the message catalogue, and the values that go into its sentence."""

    key: str
    values: tuple[tuple[str, object], ...] = ()
    then: tuple["Message", ...] = ()  # the sentences that follow it

    def followed_by(self, other: "Message") -> "Message":
        return Message(self.key, self.values, (*self.then, other))


def say(key: str, /, **values: object) -> Message:
    return Message(key, tuple(values.items()))


@dataclass(frozen=True, slots=True)
class Translated:
    """Text that a table holds in each language."""

    en: str
    ru: str


class Designation(str):
    """A size such as 50x1.8, which each language writes in its own way."""

    __slots__ = ()
