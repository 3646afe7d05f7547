"""Rows of text cells: what every kind of file is turned into first."""

from dataclasses import dataclass, field

from betawidgets.compute.notes import Note


@dataclass
class Grid:
    """`place` is what a row is called in a message. Empty rows are kept, so that positions match the file's."""

    rows: list[list[str]]
    place: str = "line"
    separator: str = ""
    name: str = ""
    notes: list[Note] = field(default_factory=list)


def quoted(text: str, longest: int = 40) -> str:
    """A user's text as it is cited in a message."""
    text = " ".join("".join(char if char.isprintable() else " " for char in text[: longest * 4]).split())
    return f"“{text if len(text) <= longest else text[: longest - 1] + '…'}”"
