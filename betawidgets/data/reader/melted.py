"""A table with a row for each field of each day, such as "date, ticker, field, value", spread into columns."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from betawidgets.compute.notes import Note
from betawidgets.data.limits import check_table_size
from betawidgets.data.reader.block import Block, Column
from betawidgets.data.reader.extras import counts_rows
from betawidgets.data.reader.grid import quoted
from betawidgets.data.reader.vocabulary import PRICE_ROLES, Heading, names_fields, names_securities, read_heading

_MOST_COLUMNS = 16


def unmelted(block: Block) -> Block:
    """One column for each field of each security. Any other block comes back as it is."""
    if block.dates is None or not 2 <= len(block.columns) <= _MOST_COLUMNS:
        return block
    fields = next((column for column in block.columns if _holds_fields(column)), None)
    value = _value_column(block) if fields else None
    if fields is None or value is None:
        return block
    rows = pd.DataFrame({"date": block.dates, "field": _texts(fields), "security": ""})
    others = [column for column in block.columns if column not in (fields, value)]
    if (securities := _security_column(rows, others)) is not None:
        rows["security"] = _texts(securities)
    # A repeated date keeps a row of its own, to be dealt with like any duplicate.
    rows["repeat"] = rows.groupby(["date", "field", "security"]).cumcount()
    places = rows.groupby(["date", "repeat"], sort=False).ngroup().to_numpy()
    firsts = np.unique(places, return_index=True)[1]
    groups = rows.groupby(["security", "field"], sort=False).indices
    check_table_size(len(groups) * len(firsts), len(groups))
    written = np.array(value.cells, dtype=object)
    columns = []
    for position, own in enumerate(sorted(groups.values(), key=lambda own: own[0])):
        cells, lines = np.full(len(firsts), "", dtype=object), block.lines[firsts]
        cells[places[own]], lines[places[own]] = written[own], block.lines[own]
        security, field = rows["security"].iloc[own[0]], rows["field"].iloc[own[0]]
        column = Column(tuple(filter(None, (security, field))), position, cells.tolist(), lines)
        # Here it is known which name is the field, even under a ticker such as LOW.
        heading = read_heading((field,))
        column.heading = Heading(heading.role, f"{security} {heading.subject}".strip())
        columns.append(column)
    note = Note(f"Each field in {quoted(fields.name)} was read as a column of its own.", topic="layout")
    columns = [column for column in columns if column.sample]
    return replace(
        block, columns=columns, dates=block.dates[firsts], lines=block.lines[firsts], notes=(*block.notes, note)
    )


def _texts(column: Column) -> NDArray[np.object_]:
    return np.array([cell.strip() for cell in column.cells], dtype=object)


def _holds_fields(column: Column) -> bool:
    if column.numeric or names_securities(column.name) > names_fields(column.name):
        return False
    distinct = set(column.cells)
    if len(distinct) > min(1000, column.filled / 2):
        return False
    roles = [read_heading((name.strip(),)).role for name in distinct]
    if not {*PRICE_ROLES, "return"} & set(roles):
        return False
    return names_fields(column.name) or (len(roles) > 1 and 2 * sum(map(bool, roles)) > len(roles))


def _value_column(block: Block) -> Column | None:
    """The one column of numbers that is no counter or code."""
    numeric = [column for column in block.columns if column.numeric and not names_securities(column.name)]
    numeric = [column for column in numeric if len(set(column.sample)) > 1]
    if len(numeric) > 1 and counts_rows(*numeric[:2]):
        numeric = numeric[1:]
    return numeric[0] if len(numeric) == 1 else None


def _security_column(rows: pd.DataFrame, candidates: list[Column]) -> Column | None:
    """The column that best tells apart rows with one date and field. A ticker reads better than a number."""
    repeats = rows.duplicated().sum()
    ranked = []
    for column in candidates:
        texts, titled = _texts(column), names_securities(column.name)
        left = rows.assign(security=texts).duplicated().sum()
        if (titled or left < repeats / 2) and len(set(texts)) <= len(texts) / 2:
            ranked.append((left, column.numeric, not titled, column.position, column))
    return min(ranked)[-1] if ranked else None
