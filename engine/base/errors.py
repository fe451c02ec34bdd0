"""The errors that a user can correct."""

from collections.abc import Iterable
from difflib import get_close_matches

from engine.base.messages import Message, Severity, for_command


class InputError(ValueError):
    """A mistake the user can correct. As a string, it is the message that the command prints."""

    def __init__(self, sentence: str) -> None:
        super().__init__(for_command(sentence))
        self.sentence = Message(sentence, Severity.DECISIVE)

    @property
    def names(self) -> list[str]:
        return self.sentence.names


class MissingInputError(InputError):
    """The stock is sound, but lacks a table, column or setting that this analysis needs."""


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the closest known word, or nothing if none is close."""
    close = get_close_matches(word, list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = "".join(sign if sign.isprintable() else " " for sign in str(value)[:61])
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
