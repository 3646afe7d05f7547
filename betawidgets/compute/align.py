"""Turn lists, arrays and pandas objects into rows that belong together."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from betawidgets.compute.errors import InputError, finite_number, is_real
from betawidgets.compute.formats import count, percent, significant
from betawidgets.compute.notes import Note
from betawidgets.compute.periods import (
    PERIOD_NAMES,
    Frequency,
    coarsest,
    infer_frequency,
    label_text,
    labels_text,
    period_labels,
    span_text,
)
from betawidgets.compute.resample import period_returns, uneven_weeks

Returns = Sequence[float | None] | NDArray[Any] | pd.Series
ManyReturns = Returns | pd.DataFrame

_WHO = {"asset": "the stock", "market": "the market", "risk_free": "the risk-free rate"}
_SECONDS = {"day": 86_400, "hour": 3_600, "minute": 60, "second": 1}


@dataclass(frozen=True, eq=False)
class Aligned:
    """Tables of returns on one index, oldest first, with NaN where one of them has no value."""

    tables: dict[str, pd.DataFrame]
    frequency: Frequency | None
    notes: tuple[Note, ...]

    def series(self, role: str) -> pd.Series:
        table = self.tables[role]
        if table.shape[1] != 1:
            raise InputError(f"Give one series for {_who(role)}, not a table of {table.shape[1]}.", role)
        return table.iloc[:, 0]


@dataclass(frozen=True, eq=False)
class Pairs:
    """Complete rows of "asset", "market" and "risk_free" returns, oldest first."""

    frame: pd.DataFrame
    frequency: Frequency | None
    notes: tuple[Note, ...]


def pair_up(asset: Returns, market: Returns, risk_free: float | Returns = 0.0) -> Pairs:
    """Match one stock with one market. A missing return drops its pair."""
    aligned = align({"asset": asset, "market": market}, risk_free)
    rows, notes = complete_rows(pd.DataFrame({role: aligned.series(role) for role in _WHO}), aligned.frequency)
    return Pairs(rows, aligned.frequency, (*aligned.notes, *notes))


def complete_rows(frame: pd.DataFrame, frequency: Frequency | None) -> tuple[pd.DataFrame, list[Note]]:
    """Drop the rows in which a value is missing, and say which."""
    complete = ~np.isnan(frame.to_numpy()).any(axis=1)
    if complete.all():
        return frame, []
    dropped = frame.index[~complete]
    text = f"Dropped {count(len(dropped), 'row')} with a missing return: {labels_text(dropped, frequency)}."
    return frame.loc[complete], [Note(text, topic="dropped")]


def align(given: Mapping[str, ManyReturns], risk_free: float | Returns = 0.0) -> Aligned:
    """Match pandas objects by their labels, and lists and arrays by position. Adds the table "risk_free"."""
    constant_rate = not isinstance(risk_free, list | tuple) and np.ndim(risk_free) == 0  # type: ignore[arg-type]
    inputs: dict[str, Any] = dict(given) if constant_rate else {**given, "risk_free": risk_free}
    tables = {role: as_table(values, role) for role, values in inputs.items()}
    labelled = [role for role, values in inputs.items() if isinstance(values, pd.Series | pd.DataFrame)]
    leader = labelled[0] if labelled else next(iter(tables))
    for role in (role for role in tables if role not in labelled):
        if len(tables[role]) != len(tables[leader]):
            raise unequal_lengths(_who(leader), len(tables[leader]), _who(role), len(tables[role]), role)
        tables[role] = tables[role].set_axis(tables[leader].index)
    aligned = _on_one_index(tables)
    if constant_rate:
        rate = finite_number(risk_free, "The risk-free rate", "risk_free")
        aligned.tables["risk_free"] = pd.DataFrame({"risk_free": rate}, index=aligned.tables[leader].index)
    return aligned


def unequal_lengths(first: str, first_length: int, second: str, second_length: int, field: str) -> InputError:
    return InputError(
        f"The lengths differ: {first} has {count(first_length, 'value')} and {second} has {second_length:,}. "
        "Without dates they are paired in order, so they must be equally long.",
        field,
    )


def _who(role: str) -> str:
    return _WHO.get(role, f"the {role}")


def as_table(values: Any, role: str) -> pd.DataFrame:
    """Floats, with NaN for what is missing. Anything else is refused by its row and column."""
    if isinstance(values, pd.Series | pd.DataFrame):
        table = values.to_frame() if isinstance(values, pd.Series) else values
        table = table.set_axis(_as_dates(table.index))
    else:
        cells = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
        if cells.ndim not in (1, 2):
            raise InputError(f"Give {_who(role)} as a list, an array or a pandas Series of returns.", role)
        table = pd.DataFrame(cells, index=pd.RangeIndex(1, len(cells) + 1))
    if not table.shape[1]:
        raise InputError(f"There is no series in {_who(role)}.", role)
    numbers = table.to_numpy()
    if numbers.dtype != np.float64:
        for name, column in table.loc[:, [dtype.kind not in "iuf" for dtype in table.dtypes]].items():
            for label, cell in column.dropna().items():
                if not is_real(cell):
                    place = f"{label_text(label)} of {_column(table, name, role)}"
                    raise InputError(f"{cell!r} at {place} is not a number.", role)
        numbers = np.where(table.isna(), np.nan, numbers).astype(np.float64)
    table = pd.DataFrame(numbers, table.index, table.columns, copy=False)
    if _may_hold_infinity(numbers) and (infinite := np.isinf(numbers)).any():
        row, at = np.argwhere(infinite)[0]
        who, place = _column(table, table.columns[at], role), label_text(table.index[row])
        raise InputError(f"The return of {who} at {place} is infinite. Was a price zero?", role)
    return table


def _column(table: pd.DataFrame, name: object, role: str) -> str:
    return _who(role) if table.shape[1] == 1 else f"column {name}"


def _may_hold_infinity(numbers: NDArray[Any]) -> bool:
    """One product clears a large table faster than a look at each value."""
    with np.errstate(all="ignore"):
        return not np.isfinite(np.ones(len(numbers)) @ numbers).all()


def _as_dates(index: pd.Index) -> pd.Index:
    """Recognise dates held as periods, date objects or ISO text. Any other labels stay as they are."""
    if isinstance(index, pd.PeriodIndex):
        starts, ends = index.to_timestamp(how="start"), index.to_timestamp(how="end")
        return starts if (ends - starts).max() < pd.Timedelta(hours=23) else ends.normalize()
    if isinstance(index, pd.DatetimeIndex) or index.dtype.kind in "iuf" or not len(index):
        return index
    if all(isinstance(label, date | str) and re.match(r"\d{4}-\d\d-\d\d", str(label)) for label in index):
        try:
            return pd.DatetimeIndex([pd.Timestamp(label).tz_localize(None) for label in index])
        except ValueError:
            return index
    return index


def _on_one_index(tables: dict[str, pd.DataFrame]) -> Aligned:
    first = next(iter(tables.values())).index
    dated = [role for role, table in tables.items() if isinstance(table.index, pd.DatetimeIndex)]
    for role in dated:
        if tables[role].index.hasnans:
            raise InputError(f"A row of {_who(role)} has no date.", role)
    same = all(table.index.equals(first) and table.index.dtype == first.dtype for table in tables.values())
    if same:
        if dated and not first.is_monotonic_increasing:
            tables = {role: table.sort_index(kind="stable") for role, table in tables.items()}
        repeated = first[first.duplicated()].unique() if dated else first[:0]
        text = f"These dates appear more than once, and each row counts: {labels_text(repeated)}."
        notes = (Note(text, warning=True, topic="duplicates"),) if len(repeated) else ()
        return Aligned(tables, infer_frequency(first), notes)
    if dated and len(dated) < len(tables):
        undated = next(role for role in tables if role not in dated)
        text = f"There are dates on {_who(dated[0])} but not on {_who(undated)}. Give dates to both, or pass lists."
        raise InputError(text, undated)
    if not dated:
        return _joined(tables, None, [])
    own = {role: infer_frequency(table.index) or "daily" for role, table in tables.items()}
    _refuse_unlike_spans(tables, own)
    _refuse_compounding_percent(tables, own)
    return _by_date(tables)


def _refuse_unlike_spans(tables: dict[str, pd.DataFrame], own: Mapping[str, Frequency]) -> None:
    """Two returns with one stamp belong together only if they cover the same time."""
    stamps = {role: pd.DatetimeIndex(table.index).unique().sort_values() for role, table in tables.items()}
    stamps = {role: each for role, each in stamps.items() if len(each) > 2}
    steps = {role: _usual_step(each) for role, each in stamps.items()}
    uneven = {role for role in stamps if own[role] == "daily" and steps[role] > pd.Timedelta(days=4, hours=12)}
    for one, other in combinations(stamps, 2):
        bars = own[one] == own[other] == "intraday"
        if (bars or uneven & {one, other}) and max(steps[one], steps[other]) > 1.5 * min(steps[one], steps[other]):
            raise InputError(
                f"The returns of {_who(one)} are {_duration(steps[one])} apart, and those of {_who(other)} "
                f"{_duration(steps[other])}. Give both over the same periods.",
                other,
            )
        first, zone = stamps[one][0], stamps[other].tz
        if bars and first.tz and zone and first.utcoffset() != first.tz_convert(zone).utcoffset():
            text = f"The bars of {_who(one)} are in {first.tz} time, and those of {_who(other)} in {zone} time."
            raise InputError(f"{text} Times are matched as written, so bring both to one zone.", other)


def _usual_step(stamps: pd.DatetimeIndex) -> pd.Timedelta:
    """A short step between rows, because missing rows only ever lengthen them."""
    steps = (stamps[1:] - stamps[:-1]).sort_values()
    return steps[len(steps) // 10]


def _duration(step: pd.Timedelta) -> str:
    seconds = step.total_seconds()
    unit = next((unit for unit, length in _SECONDS.items() if seconds >= length), "second")
    size = significant(seconds / _SECONDS[unit], 3)
    return f"{size} {unit}{'s' * (size != '1')}"


def _refuse_compounding_percent(tables: dict[str, pd.DataFrame], own: Mapping[str, Frequency]) -> None:
    """A value below −1 would leave its whole period missing, and the periods that are left would be wrong."""
    target = coarsest(*own.values())
    for role, table in tables.items():
        if own[role] != target and (impossible := table.to_numpy() < -1).any():
            row, at = np.argwhere(impossible)[0]
            raise InputError(
                f"The return of {_column(table, table.columns[at], role)} at {label_text(table.index[row])} is "
                f"{percent(table.to_numpy()[row, at])}, which can't be compounded by {PERIOD_NAMES[target]}. "
                "Is the series in percent? Give decimals: 0.05 for 5%.",
                role,
            )


def _by_date(tables: dict[str, pd.DataFrame]) -> Aligned:
    own = {role: infer_frequency(table.index) or "daily" for role, table in tables.items()}
    target = coarsest(*own.values()) or "daily"
    notes: list[Note] = []
    plain = {}
    for role, table in tables.items():
        stamps = pd.DatetimeIndex(table.index).tz_localize(None).as_unit("us")
        table = table.set_axis(stamps if own[role] == "intraday" else stamps.normalize()).sort_index()
        _refuse_repeats(table.index, role)
        if target not in ("intraday", own[role]) or target not in ("intraday", "daily"):
            if own[role] == target:
                _refuse_repeats(period_labels(table.index[:-1], target), role, target)
            else:
                text = f"The {own[role]} returns of {_who(role)} were compounded by {PERIOD_NAMES[target]}."
                notes.append(Note(text, topic="frequency"))
            if own[role] == "weekly":
                notes += _doubts_about_weeks(stamps, target, set(own.values()))
            table, left_out = period_returns(table, own[role], target)
            notes += left_out
        plain[role] = table
    return _joined(plain, target, list(dict.fromkeys(notes)))


def _doubts_about_weeks(stamps: pd.DatetimeIndex, target: Frequency, frequencies: set[Frequency]) -> list[Note]:
    if target != "weekly":
        return [uneven_weeks(target)]
    midweek = len(frequencies) > 1 and np.isin(stamps.day_of_week, (1, 2, 3)).mean() > 0.5
    text = "The weekly returns are stamped midweek, but were matched with weeks from Monday to Sunday."
    return [Note(text, warning=True, topic="frequency")] if midweek else []


def own_labels(given: pd.Index, aligned: pd.Index, frequency: Frequency | None) -> pd.Index:
    """The aligned rows' labels as they were given, with their zone or as periods, unless rows were merged."""
    if frequency is None or (given.equals(aligned) and given.dtype == aligned.dtype):
        return aligned
    ours, theirs = (
        period_labels(pd.DatetimeIndex(each).tz_localize(None), frequency) for each in (aligned, _as_dates(given))
    )
    return given[theirs.get_indexer(ours)] if theirs.is_unique else aligned


def _refuse_repeats(labels: pd.Index, role: str, frequency: Frequency | None = None) -> None:
    if not labels.is_unique:
        repeated = labels_text(labels[labels.duplicated()].unique(), frequency)
        raise InputError(f"There is more than one return for {repeated} in {_who(role)}.", role)


def _joined(tables: dict[str, pd.DataFrame], frequency: Frequency | None, notes: list[Note]) -> Aligned:
    for role, table in tables.items():
        _refuse_repeats(table.index, role)
    first, *others = (table.index for table in tables.values())
    shared = first
    for other in others:
        shared = shared.intersection(other, sort=False)
    if not len(shared):
        spans = "; ".join(
            f"{_who(role)} covers {span_text(table.index, frequency) or count(len(table), 'row')}"
            for role, table in tables.items()
        )
        raise InputError(f"The series have no {'dates' if frequency else 'labels'} in common: {spans}.", "market")
    alone = first.difference(shared, sort=False)
    for other in others:
        alone = alone.union(other.difference(shared, sort=False), sort=False)
    if len(alone):
        text = f"Left out {count(len(alone), 'row')} that not every series has: {labels_text(alone, frequency)}."
        notes.append(Note(text, topic="dropped"))
    return Aligned({role: table.loc[shared] for role, table in tables.items()}, frequency, tuple(notes))
