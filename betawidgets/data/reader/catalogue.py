"""The series that a block holds: which columns belong together, and which of them is the one to use."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from betawidgets.compute.notes import Note
from betawidgets.compute.regression import Floats
from betawidgets.data.reader.block import Block, Column
from betawidgets.data.reader.grid import quoted
from betawidgets.data.reader.number_cells import read_numbers
from betawidgets.data.reader.price_shapes import closing_column, is_adjusted
from betawidgets.data.reader.vocabulary import names_dates, names_excess_market, names_index, names_securities, plain

_USABLE_ROLES = ("adjusted", "close", "price", "return", "change")


@dataclass(frozen=True, eq=False)
class Entry:
    """One series that can be picked.

    `rows` selects its rows in a long table. `beside` holds the same security's other columns by role.
    `listed` is False for a column such as Volume, which is taken only when it is asked for by name.
    `main` marks the table's own series, to which its other columns are mere extras.
    """

    name: str
    block: Block
    column: Column
    role: str = ""
    rows: NDArray[np.intp] | None = None
    beside: dict[str, Column] = field(default_factory=dict)
    aliases: tuple[str, ...] = ()
    listed: bool = True
    main: bool = False
    notes: tuple[Note, ...] = ()


def catalogue(block: Block) -> list[Entry]:
    labels = _label_columns(block)
    numeric = [column for column in block.columns if column.numeric and column not in labels]
    if len(numeric) > 1:
        numeric = [column for column in numeric if not _counts_rows(column, numeric[0])]
    if not numeric:
        return []
    if labels:
        return _long_entries(block, labels, numeric)
    entries = _wide_entries(block, numeric, None)
    symbol = _constant_symbol(block)
    if symbol and (entries[0].main or sum(entry.listed for entry in entries) == 1):
        entries[0] = replace(entries[0], name=symbol, aliases=(entries[0].name, *entries[0].aliases))
    return entries


def _counts_rows(column: Column, first: Column) -> bool:
    if column is not first or not all(cell.strip().isdigit() for cell in column.sample):
        return False
    steps = np.diff(read_numbers(column.cells, "point").values)
    return len(steps) > 1 and bool((steps == 1).all() or (steps == -1).all()) and not column.heading.role


def _constant_symbol(block: Block) -> str:
    for column in block.columns:
        if names_securities(column.name) and len(set(column.sample)) == 1 and len(set(column.cells)) == 1:
            return column.sample[0].strip()
    return ""


def _label_columns(block: Block) -> list[Column]:
    """The columns that say which security a row of a long table is about, best first."""
    if block.dates is None:
        return []
    repeated = len(block.dates) - len(np.unique(block.dates))
    labels = []
    for column in block.columns[:12]:
        titled = names_securities(column.name)
        whole = all(cell.strip().isdigit() for cell in column.sample) and not column.heading.role
        if names_dates(column.name) or (column.numeric and not (whole and (titled or repeated))):
            continue
        if not (repeated or (titled and not column.numeric)):
            continue
        codes, distinct = pd.factorize(np.array(column.cells, dtype=object))
        still_repeated = pd.DataFrame({"date": block.dates, "label": codes}).duplicated().sum()
        many_rows_each = 1 < len(distinct) <= len(codes) / 3 and all(map(str.strip, distinct))
        if many_rows_each and still_repeated <= repeated * 0.05 and (titled or repeated > 2):
            # A ticker reads better than a number, but a firm that changed its ticker kept its number.
            labels.append((len(distinct), column.numeric, not titled, column))
    return [label[-1] for label in sorted(labels, key=lambda label: label[:-1])]


def _long_entries(block: Block, labels: list[Column], numeric: list[Column]) -> list[Entry]:
    assert block.dates is not None
    texts = [np.array([cell.strip() for cell in label.cells], dtype=object) for label in labels]
    codes, names = pd.factorize(texts[0])
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    _, first_of_date, date_codes = np.unique(block.dates, return_index=True, return_inverse=True)
    shared = []
    if len(first_of_date) < len(codes) and len(numeric) > 1:
        for column in (column for column in numeric if not column.heading.role or column.heading.subject):
            cells = np.array(column.cells, dtype=object)
            if (cells == cells[first_of_date][date_codes]).all():
                shared.append(column)
    own = [column for column in numeric if column not in shared] or numeric
    template, *extras = _wide_entries(block, own, max(groups, key=len))
    entries = []
    for name, rows in zip(names, groups, strict=True):
        aliases = tuple(dict.fromkeys(alias for text in texts[1:] for alias in text[rows]))
        # Where nearly all rows carry one label, the others are side rows, such as an exchange's block trades.
        main = len(rows) > 0.9 * len(codes)
        entries.append(replace(template, name=str(name), rows=rows, aliases=aliases, main=main))
    if len(names) * len(extras) <= 20_000:
        entries += [
            replace(extra, name=f"{name} {extra.column.name}", rows=rows, aliases=(), listed=False, main=False)
            for name, rows in zip(names, groups, strict=True)
            for extra in extras
        ]
    market_rows = np.sort(first_of_date)
    return entries + [Entry(column.name, block, column, column.heading.role, market_rows) for column in shared]


def _wide_entries(block: Block, numeric: list[Column], rows: NDArray[np.intp] | None) -> list[Entry]:
    """The series to offer, then every other column of numbers."""
    subjects: dict[str, list[Column]] = defaultdict(list)
    for column in numeric:
        subjects[plain(column.heading.subject) if column.levels else column.name].append(column)
    # Among bare tickers, LOW and OPEN are companies and not fields.
    priced = any(column.heading.role in _USABLE_ROLES[:3] for column in subjects.get("", []))
    entries = [entry for columns in subjects.values() for entry in _subject_entries(block, columns, priced)]
    own = next((entry for entry in entries if entry.listed and not entry.column.heading.subject and entry.beside), None)
    if own is not None and own.role and own.column.levels:
        entries[entries.index(own)] = replace(own, main=priced)
    if block.dates is not None and 2 <= len(numeric) <= 12:
        entries = _corrected_by_shape(block, entries, numeric, rows)
    entries = _with_loose_dividends(entries)
    if not any(entry.listed for entry in entries):
        entries = [replace(entry, listed=True) for entry in entries]
    factor = next((entry for entry in entries if names_excess_market(entry.name)), None)
    if factor is not None:
        rate = next((column for column in numeric if plain(column.name) == "rf"), None)
        beside = {"excess_market": factor.column} | ({"risk_free": rate} if rate else {})
        entries = [replace(entry, role="return", beside=beside, main=False) for entry in entries]
    return sorted(entries, key=lambda entry: (not entry.main, not entry.listed, entry.column.position))


def _subject_entries(block: Block, columns: list[Column], in_price_table: bool) -> list[Entry]:
    """Of one security's columns, list the best: the adjusted close before the close before the last price."""
    roles: dict[str, Column] = {}
    for column in columns:
        roles.setdefault(column.heading.role, column)
    order = ["adjusted", "close", "price", "", "return", "change"]
    if "return" in roles and not roles.keys() & {"open", "high", "low"} and _reported(roles["return"]):
        order.insert(1, "return")
    best = next((roles[role] for role in order if role in roles), None)
    entries = []
    for column in columns:
        role = column.heading.role
        twin = best is not None and role == best.heading.role
        listed = twin or (best is None and not in_price_table and role not in ("dividend", "volume"))
        listed = listed or (best is None and not in_price_table and column.name.isupper() and len(column.name) <= 4)
        beside = {name: other for name, other in roles.items() if other is not column and name and best is not None}
        named = column is best and len(column.heading.subject) > 1 and role != ""
        name = (
            column.heading.subject if named and (beside or len(column.levels) > 1 or role != "price") else column.name
        )
        aliases = (column.name, column.heading.subject, *column.levels) if listed else column.levels
        entries.append(Entry(name, block, column, role, beside=beside, aliases=aliases, listed=listed))
    return entries


def _reported(returns: Column) -> bool:
    """A return on the first row can't have been worked out from the prices beside it, and may hold dividends."""
    cells = returns.cells
    return all(re.search(r"[1-9]", cell) for cell in (cells[0], cells[-1]))


def _with_loose_dividends(entries: list[Entry]) -> list[Entry]:
    """In "Date, Stock, Market, Dividend", the dividends are the first series'."""
    loose = [entry.column for entry in entries if entry.role == "dividend" and not entry.column.heading.subject]
    listed = [entry for entry in entries if entry.listed and entry.role != "dividend"]
    if len(loose) != 1 or not 1 <= len(listed) <= 2 or any(loose[0] in entry.beside.values() for entry in listed):
        return entries
    payer = min(listed, key=lambda entry: (names_index(entry.name), entry.column.position))
    paying = replace(payer, beside=payer.beside | {"dividend": loose[0]})
    return [paying if entry is payer else replace(entry, listed=entry in listed) for entry in entries]


def _corrected_by_shape(
    block: Block, entries: list[Entry], numeric: list[Column], rows: NDArray[np.intp] | None
) -> list[Entry]:
    """Find the close, and an adjusted close, that the headings did not name."""
    assert block.dates is not None
    main = next((entry for entry in entries if entry.main), None)
    unnamed = [entry for entry in entries if entry.listed and entry is not main]
    if not unnamed or (main and main.role in ("adjusted", "return")) or (main is None and len(numeric) < 4):
        return entries
    rows = np.arange(len(block.dates)) if rows is None else rows
    recent = rows[np.argsort(block.dates[rows], kind="stable")][-600:]

    def numbers(column: Column) -> Floats:
        cells = column.cells
        return read_numbers([cells[row] for row in recent], block.usual_mark or "point").values

    found = main
    if found is None:
        at = closing_column([numbers(column) for column in numeric])
        if at is None:
            return entries
        found = next(entry for entry in entries if entry.column is numeric[at])
    close = numbers(found.column)
    adjusted = next((entry for entry in unnamed if is_adjusted(numbers(entry.column), close)), None)
    chosen = adjusted or found
    if chosen is main:
        return entries
    what = "adjusted close" if adjusted else "close"
    note = Note(f"The column {quoted(chosen.column.name)} behaves like the {what}, so it was used.", topic="column")
    best = replace(chosen, role="adjusted" if adjusted else "close", main=True, listed=True, notes=(note,))
    return [best, *(replace(entry, listed=False, main=False) for entry in entries if entry is not chosen)]
