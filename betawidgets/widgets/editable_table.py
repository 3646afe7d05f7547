"""A small table to type or paste into."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd
import traitlets

from betawidgets.compute.errors import InputError
from betawidgets.data.reader.archives import is_workbook, read_workbook
from betawidgets.data.reader.decoding import decode
from betawidgets.data.reader.grid import quoted
from betawidgets.data.reader.number_cells import evident_mark, is_number
from betawidgets.data.reader.vocabulary import names_total, words_of
from betawidgets.widgets.base import Json
from betawidgets.widgets.fields import Field, parse_number
from betawidgets.widgets.pandas_trait import Pandas

MOST_ROWS = 1000


@dataclass(frozen=True)
class Column:
    """`synonyms` are words by which a pasted or uploaded header is known to mean this column."""

    name: str
    kind: Literal["text", "number", "percent"] = "number"
    required: bool = True
    synonyms: str = ""

    @property
    def heading(self) -> str:
        return f"{self.name} (%)" if self.kind == "percent" else self.name


class EditableTable(Field):
    """`value` is a DataFrame with one row for each filled row, indexed by row number, with percentages as decimals.

    `cells` is the text as typed. After a mistake, the cell is marked and `value` keeps the last good table.
    """

    view = "grid"
    value = Pandas()
    cells = traitlets.List(traitlets.List(traitlets.Unicode())).tag(sync=True)
    _columns = traitlets.List[str]().tag(sync=True)
    _fault = traitlets.List[int]().tag(sync=True)

    def __init__(
        self, description: str, columns: Sequence[Column], rows: Sequence[Sequence[object]] = (), **traits: Any
    ) -> None:
        self.columns, self._parsing = tuple(columns), False
        super().__init__(description, _columns=self.headings, **traits)
        self.cells = [[str(cell) for cell in row] for row in rows]
        self._parse(None)

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    def read_as(self, columns: Sequence[Column]) -> None:
        """Give the same columns other kinds, and read the cells again."""
        if tuple(columns) != self.columns:
            self.columns = tuple(columns)
            self._columns = self.headings
            self._parse(None)

    def dump(self) -> Json:
        return self.cells

    def load(self, saved: Json) -> None:
        rows = saved if isinstance(saved, list) and len(saved) <= MOST_ROWS else [None]
        if not all(isinstance(row, list) and [type(cell) for cell in row] == [str] * len(self.columns) for row in rows):
            raise self._misfit()
        self.cells = saved

    def require_no_gaps(self, field: str) -> None:
        """For a table in which a row's place has a meaning, such as its year."""
        for expected, row in enumerate(self.value.index, 1):
            if row != expected:
                raise InputError(f"Row {expected} is empty. Type 0, or remove the row.", field)

    def fill_from(self, content: bytes) -> None:
        """Replace the table with a CSV file's or a workbook's."""
        rows = read_workbook(content, None)[2] if is_workbook(content) else _split(decode(content)[0])
        self.cells = self._placed([[re.sub(r"(?<=\d)e0$", "", cell) for cell in row] for row in rows], [], 0, 0)

    def paste(self, text: str, row: int = 0, column: int = 0) -> None:
        """Write a block of cells from this place on. A block put in the first cell replaces the table."""
        block = _split(text)
        replaces = (row, column) == (0, 0) and max(map(len, block), default=0) > 1
        self.cells = self._placed(block, [] if replaces else self.cells, row, column)

    def _on_paste(self, message: Json) -> None:
        try:
            self.problem = ""
            self.paste(str(message["text"]), min(abs(int(message["row"])), MOST_ROWS), abs(int(message["column"])))
        except InputError as refusal:
            self.problem = str(refusal)

    def _placed(self, block: list[list[str]], cells: list[list[str]], row: int, column: int) -> list[list[str]]:
        block = [[cell.strip() for cell in line] for line in block if "".join(line).strip()]
        targets: list[int | None] = list(range(column, len(self.columns)))
        for at, line in enumerate(block[:5]):
            if (named := self._named(line)) is not None:
                block, targets = block[at + 1 :], named
                break
        else:
            if any("".join(line[len(targets) :]) for line in block):
                raise InputError(f"That has more columns than fit. Give it a header row: {', '.join(self.headings)}.")
        block = [
            line for line in block if not (names_total(line[0]) and line[0].lower().rstrip(":s") in ("total", "sum"))
        ]
        if row + len(block) > MOST_ROWS:
            raise InputError(f"That makes {row + len(block):,} rows, and the table holds {MOST_ROWS:,}.")
        cells = [list(line) for line in cells] + [
            [""] * len(self.columns) for _ in range(row + len(block) - len(cells))
        ]
        for line, into in zip(block, cells[row:], strict=False):
            for cell, target in zip(line, targets, strict=False):
                if target is not None:
                    into[target] = cell
        return cells

    def _named(self, line: list[str]) -> list[int | None] | None:
        """Where each cell's column goes, if this line is a header."""
        if len(line) < 2 or any(map(is_number, line)):
            return None
        targets: list[int | None] = [None] * len(line)
        for at, column in enumerate(self.columns):
            for word in words_of(f"{column.synonyms} {column.name}"):
                found = [n for n, cell in enumerate(line) if word in words_of(cell) and targets[n] is None]
                if found:
                    targets[found[0]] = at
                    break
        if 0 not in targets and targets[0] is None:
            targets[0] = 0
        return targets if sum(target is not None for target in targets) >= 2 else None

    @traitlets.observe("cells")
    def _parse(self, _: object) -> None:
        if self._parsing:
            return
        filled = {at: row for at, row in enumerate(self.cells) if "".join(row).strip()}
        mark = evident_mark(cell for row in filled.values() for cell in row[1:])
        parsed: dict[int, list[object]] = {}
        for at, row in filled.items():
            for position, (column, cell) in enumerate(zip(self.columns, row, strict=False)):
                try:
                    parsed.setdefault(at + 1, []).append(_read(column, cell.strip(), mark))
                except InputError as mistake:
                    self._fault, self.error = [at, position], f"Row {at + 1}, {column.name}: {mistake}"
                    return
        table = pd.DataFrame(list(parsed.values()), list(parsed), [column.name for column in self.columns])
        self._parsing = True
        try:
            self.value = table.astype({column.name: float for column in self.columns if column.kind != "text"})
        finally:
            self._parsing = False
        self._fault, self.error = [], ""

    @traitlets.observe("value")
    def _write(self, _: object) -> None:
        if self._parsing:
            return
        table = pd.DataFrame(self.value).reindex(columns=[column.name for column in self.columns])
        self._parsing = True
        try:
            self.cells = [list(map(_written, self.columns, row)) for row in table.itertuples(index=False)]
        finally:
            self._parsing = False
        self._fault, self.error = [], ""


def _read(column: Column, cell: str, mark: Any) -> object:
    if not cell:
        if column.required:
            raise InputError("this is empty. Fill it in, or remove the row.")
        return "" if column.kind == "text" else None
    return cell if column.kind == "text" else parse_number(cell, column.kind == "percent", mark)


def _written(column: Column, value: Any) -> str:
    if pd.isna(value) or column.kind == "text":
        return "" if pd.isna(value) else str(value)
    return f"{value * (100 if column.kind == 'percent' else 1):.12g}"


def _split(text: str) -> list[list[str]]:
    separator = next((each for each in "\t;" if each in text), ",")
    if separator == "," and all(map(is_number, text.split())):
        separator = "\t"
    try:
        return list(csv.reader(io.StringIO(text.replace("\r\n", "\n").replace("\r", "\n")), delimiter=separator))
    except csv.Error:
        raise InputError(f"{quoted(text)} is not a table.") from None
