"""Sentences that carry a code, so that no decision rests on their wording."""

from collections.abc import Iterable
from typing import Self


class Note(str):
    """A note, a verdict or a caption. ``code`` says what kind it is, and is saved with it."""

    code: str

    def __new__(cls, text: str, code: str = "") -> Self:
        """The text, which behaves as any other."""
        note = super().__new__(cls, text)
        note.code = code
        return note


def code_of(text: str) -> str:
    """A text's code; empty if it has none."""
    return text.code if isinstance(text, Note) else ""


def has_note(notes: Iterable[str], *codes: str) -> bool:
    """Whether any of the notes has one of these codes."""
    return any(code_of(note) in codes for note in notes)


def notes_without(notes: Iterable[str], *codes: str) -> list[str]:
    """The notes that have none of these codes."""
    return [note for note in notes if code_of(note) not in codes]
