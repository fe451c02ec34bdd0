"""A message is a sentence, how grave it is, and the settings, options and columns that it names.

A sentence marks each name as [[f_cap]], [[--select COLUMN=VALUE]] or [[at_age.weight]], so that the
command can spell it as it is typed and a page by its label. A name alone in round brackets is an
aside for those who type, and pages leave it out.
"""

import re
from collections.abc import Callable, Iterable
from enum import IntEnum

_NAME = re.compile(r"( \()?\[\[([^\[\]]+)\]\](?(1)(\))?)")


class Severity(IntEnum):
    NOTE = 0  # what was assumed, or routinely done
    WARNING = 1
    DECISIVE = 2  # it can change the decision
    VERDICT = 3  # the official figures are not reproduced: it comes before any number


class Message(str):
    """A marked sentence. A plain `str` stands for one of its list's usual severity."""

    severity: Severity

    def __new__(cls, sentence: str, severity: Severity = Severity.WARNING) -> "Message":
        message = super().__new__(cls, sentence)
        message.severity = getattr(sentence, "severity", severity)
        return message

    @property
    def names(self) -> list[str]:
        """Those that the sentence is about, without its asides."""
        return list(dict.fromkeys(m[2] for m in _NAME.finditer(self) if not m[3]))

    def about(self, subject: str) -> "Message":
        if self.severity == Severity.VERDICT:  # it names its stock, and must keep its first words
            return self
        return Message(f"{subject}: {self}", self.severity)


def for_command(sentence: str) -> str:
    """With each name as files, keywords and options have it."""
    return _NAME.sub(lambda m: f"{m[1] or ''}{m[2].replace('.', ', ')}{m[3] or ''}", sentence)


def spelled(sentence: str, label: Callable[[str], str]) -> str:
    return _NAME.sub(lambda m: "" if m[3] else (m[1] or "") + label(m[2]), sentence)


def marked(names: Iterable[str], between: str = " and ") -> str:
    return between.join(f"[[{name}]]" for name in names)
