"""Turn one entry of a table into a series: its numbers, its order, and what the numbers mean."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from betawidgets.compute.errors import InputError
from betawidgets.compute.formats import count, percent, significant
from betawidgets.compute.notes import Note
from betawidgets.compute.periods import infer_frequency, label_text, labels_text, period_labels
from betawidgets.compute.regression import Floats
from betawidgets.data.reader.block import Block, Column
from betawidgets.data.reader.catalogue import Entry
from betawidgets.data.reader.grid import quoted
from betawidgets.data.reader.guesses import are_growth_factors, guess_kind, guess_unit, is_smooth, typical_size
from betawidgets.data.reader.layout import SKIP_HINT
from betawidgets.data.reader.number_cells import Numbers
from betawidgets.data.reader.options import SeriesOptions
from betawidgets.data.reader.price_shapes import on_ticks
from betawidgets.data.reader.vocabulary import PRICE_ROLES, names_excess_market, names_logarithm, names_risk_free
from betawidgets.data.series import Kind, LoadedSeries, Unit

NumbersOf = Callable[[Block, Column], Numbers]

# Research databases write these in place of a missing return.
_MISSING_CODES = (-99.99, -999.0, -9999.0, -999.99)
_CODES_AMONG_DECIMALS = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)


class Interpreter:
    """Reads one entry, and keeps a note of each thing that it assumes."""

    def __init__(self, entry: Entry, name: str, numbers_of: NumbersOf, options: SeriesOptions, skip: bool) -> None:
        self.entry, self.name, self.numbers_of, self.options = entry, name, numbers_of, options
        self.block = entry.block
        self.notes = [*entry.notes]
        self.numbers = numbers_of(self.block, entry.column)
        self.rows = np.arange(len(self.block.lines)) if entry.rows is None else entry.rows
        self.rows_read = len(self.rows)
        coded = np.isin(self.numbers.values, _MISSING_CODES)
        if self.block.dates is not None and (among := np.isin(self.numbers.values, _CODES_AMONG_DECIMALS)).any():
            coded |= among & (typical_size(self.numbers.values[~among]) < 0.3)
        self.values = np.where(coded, np.nan, self.numbers.values)
        self._check_readable(skip)
        self.index, self.rivals = self._in_order()
        self.frequency = infer_frequency(self.index[np.isfinite(self.values[self.rows])]) or infer_frequency(self.index)

    def series(self) -> LoadedSeries:
        written = pd.Series(self.values[self.rows], self.index, name=self.name)
        if written.isna().all():
            raise InputError(f"There are no numbers for {quoted(self.name)}.", "column")
        written = self._without_quote_signs(written)
        kind = self._kind(written.to_numpy())
        loaded = LoadedSeries(self.name, written, kind, frequency=self.frequency, column=self.entry.column.name)
        if kind == "returns":
            loaded = self._as_returns(loaded)
        elif kind == "prices":
            loaded = self._as_prices(loaded)
        self._note_missing(loaded.values)
        dropped = self.block.rows_dropped + self.rows_read - int(loaded.values.count())
        return replace(loaded, rows_dropped=dropped, notes=(*self.block.notes, *self.notes))

    def _note(self, text: str, topic: str, warning: bool = False) -> None:
        self.notes.append(Note(text, warning=warning, topic=topic))

    def _place(self, position: int) -> str:
        where = self.block.where(self.rows[position])
        return where if self.block.dates is None else f"{where}, {label_text(self.index[position], self.frequency)}"

    def _beside(self, role: str) -> pd.Series | None:
        if role not in self.entry.beside:
            return None
        return pd.Series(self.numbers_of(self.block, self.entry.beside[role]).values[self.rows], self.index)

    def _check_readable(self, skip: bool) -> None:
        bad = self.rows[self.numbers.unreadable[self.rows]]
        cells = self.entry.column.cells if len(bad) else []
        if self.block.dates is not None:
            # A lone capital is a database's code for why a value is missing.
            bad = np.array([row for row in bad if cells[row].strip() not in ("A", "B", "C", "D", "E", "M", "S")])
        if not len(bad):
            return
        named = f" of {quoted(self.entry.column.name)}" if self.entry.column.levels else ""
        text = f"{quoted(cells[bad[0]])} ({self.block.where(bad[0])}{named}) is not a number"
        if skip:
            self._note(f"{text}, so {count(len(bad), 'such value')} counted as missing.", "dropped", warning=True)
        elif self.block.dates is None:
            raise InputError(f"{text}.")
        else:
            raise InputError(f"{text}. {SKIP_HINT}", "unreadable", ("skip",))

    def _in_order(self) -> tuple[pd.Index, pd.Series | None]:
        """Sort the rows by date and keep one for each. Also return the values that lost to another on their date."""
        if self.block.dates is None:
            return pd.RangeIndex(1, len(self.rows) + 1), None
        stamps = pd.DatetimeIndex(self.block.dates[self.rows].astype("datetime64[us]"))
        if infer_frequency(stamps) != "intraday":
            stamps = stamps.normalize()
        if stamps[0] > stamps[-1]:
            self._note("The rows are newest first, and were put in date order.", "order")
        if stamps.is_unique:
            order = stamps.argsort()
            self.rows = self.rows[order]
            return stamps[order], None
        rows = pd.DataFrame({"date": stamps, "value": self.values[self.rows], "row": self.rows})
        rows = rows[rows["value"].notna() | ~rows["date"].isin(rows["date"][rows["value"].notna()])]
        keep = self.options.duplicates or "last"
        distinct = rows.drop_duplicates(["date", "value"], keep=keep)
        kept = distinct.drop_duplicates("date", keep=keep).sort_values("date")
        rivals = distinct.drop(kept.index).drop_duplicates("date").set_index("date")["value"].sort_index()
        if len(rivals) > max(3, len(kept) / 4) and not self.options.duplicates:
            raise InputError(
                f"{count(len(rivals), 'date')} have more than one value, starting with {label_text(rivals.index[0])}. "
                "If the table holds several securities, it needs a column that names them.",
                "duplicates",
                ("first", "last"),
            )
        if len(rows) > len(distinct):
            twice = labels_text(pd.DatetimeIndex(rows.drop(distinct.index)["date"].unique()))
            self._note(f"Duplicate rows with the same value were counted once: {twice}.", "duplicates")
        self.rows = kept["row"].to_numpy()
        return pd.DatetimeIndex(kept["date"]).rename(None), rivals if len(rivals) else None

    def _without_quote_signs(self, written: pd.Series) -> pd.Series:
        """Research databases put a minus before a price that is the middle of bid and ask, on days without trades."""
        if self.entry.role not in PRICE_ROLES or self.options.kind not in (None, "prices") or (written < 0).sum() < 2:
            return written
        prices = written[written.abs() > 0].to_numpy()
        steps = np.abs(np.diff(np.log(np.abs(prices))))[np.diff(np.sign(prices)) != 0]
        if len(steps) < 2 or len(prices) < 8 or np.median(steps) > 0.15:
            return written
        days = labels_text(written.index[written < 0], self.frequency)
        self._note(f"A minus before a price was taken to mark a quote without a trade: {days}.", "kind", warning=True)
        return written.abs()

    def _is_gross(self, values: Floats) -> bool:
        stated = self.entry.role in PRICE_ROLES or self.numbers.currency or self.numbers.percent[self.rows].any()
        return not stated and self.options.unit != "percent" and are_growth_factors(values)

    def _kind(self, values: Floats) -> Kind:
        if self.options.kind:
            return self.options.kind
        if self._is_gross(values):
            return "returns"
        role, in_percent = self.entry.role, self.numbers.percent[self.rows].any()
        by_numbers = guess_kind(values)
        kind: Kind | None = by_numbers
        level = np.nanmedian(values)
        is_index = by_numbers == "prices" and (level > 40 or (level > 0.9 and is_smooth(values)))
        is_index = is_index and not names_risk_free(self.entry.column.name)
        if in_percent or (role in ("return", "change") and not is_index):
            kind = "returns"
        elif self.numbers.currency or (role in PRICE_ROLES and np.mean(values < 0) < 0.2):
            kind = "prices"
        if kind is None:
            first = ", ".join(significant(value) for value in values[np.isfinite(values)][:3])
            text = f"Are {first}… prices or returns? They are all positive and could be either, so say which."
            raise InputError(text, "kind", ("prices", "returns"))
        if kind == "prices":
            self._note(f"Read {self._column_text()} as prices.", "kind")
        elif not (role or in_percent) and np.nanmin(values) > 0:
            self._note("The values are all positive, but jump too much for prices: read as returns.", "kind", True)
        return kind

    def _column_text(self) -> str:
        column = self.entry.column
        return f"the column {quoted(column.name)}" if column.levels or len(self.block.columns) > 1 else "the values"

    def _as_returns(self, loaded: LoadedSeries) -> LoadedSeries:
        if self._is_gross(loaded.values.to_numpy()):
            self._note("The values scatter around 1, so they were read as gross returns (1.02 is 2%).", "unit", True)
            rivals = None if self.rivals is None else self.rivals - 1
            return replace(loaded, values=loaded.values - 1, unit="decimal", rivals=rivals)
        written, signed = loaded.values.to_numpy(), self.numbers.percent[self.rows]
        bare = np.isfinite(written) & ~signed
        unit: Unit = "percent"
        sure = True
        if self.options.unit and bare.any():
            unit = self.options.unit
        elif bare.any():
            unit, sure = guess_unit(self._telling_unit(written[bare]), self.frequency)
            if not sure and ("%" in self.entry.column.name or signed.any()):
                unit = "percent"
        if signed.any() and (bare & (written != 0)).any() and not self.options.unit:
            at = int((bare & (written != 0)).argmax())
            text = (
                f"Some values have a % sign and some, such as {significant(written[at])} ({self._place(at)}), do not."
            )
            self._note(f"{text} Those without were read as {_UNIT_WORDS[unit]}.", "unit", warning=True)
        scale = np.where(signed | (unit == "percent"), 100.0, 1.0)
        returns = loaded.values / scale
        logs = names_logarithm(self.entry.column.name)
        if logs and returns.max() < 20:
            returns = returns.transform(np.expm1)
        if returns.min() < -1:
            at = int(np.nanargmin(returns.to_numpy()))
            hint = " If the values are percentages, set the unit to percent." if scale[at] == 1 else ""
            text = f"The return at {self._place(at)} is {percent(returns.min())}, but nothing can lose more than 100%."
            raise InputError(text + hint, "unit")
        if not (self.options.kind and self.options.unit):
            self._note(f"Read {self._column_text()} as {'log ' * logs}returns in {_UNIT_WORDS[unit]}.", "unit")
        divisor = 100 if unit == "percent" else 1
        rate = self._beside("risk_free") if names_excess_market(self.entry.column.name) else None
        return replace(
            loaded,
            values=returns,
            unit=unit,
            unit_known=bool(self.options.unit) or not bare.any(),
            unit_doubtful=not sure and not signed.any(),
            risk_free=None if rate is None else rate / divisor,
            rivals=None if self.rivals is None else self.rivals / divisor,
        )

    def _telling_unit(self, own: Floats) -> Floats:
        """A factor library has one unit, which its market shows best. A stock added beside it may have the other."""
        library = self._beside("excess_market")
        if library is None:
            return own
        market = library.to_numpy()
        alike = typical_size(market) / 12 <= typical_size(own) <= 30 * typical_size(market)
        return market if alike or names_risk_free(self.entry.column.name) else own

    def _as_prices(self, loaded: LoadedSeries) -> LoadedSeries:
        prices = loaded.values
        if prices.min() < 0:
            at = int((prices < 0).to_numpy().argmax())
            text = f"The price at {self._place(at)} is {significant(prices.iloc[at])}, but a price can't be negative."
            raise InputError(f"{text} If these are returns, say so.", "kind")
        if (prices == 0).any():
            zeros = labels_text(prices.index[prices == 0], self.frequency)
            self._note(f"A price of 0 was taken for a missing one: {zeros}.", "dropped", warning=True)
            prices = prices.mask(prices == 0)
        if not loaded.dated:
            self._note("There are no dates, so the first price is taken to be the oldest.", "order")
        dividends = self._dividends(prices)
        held = self.entry.role == "adjusted" or "split" in self.entry.beside or self.options.dividends == "included"
        return replace(
            loaded,
            values=prices,
            dividends=dividends,
            holds_dividends=held and self.options.dividends != "add",
            currency=self.numbers.currency,
            rivals=self.rivals,
        )

    def _dividends(self, prices: pd.Series) -> pd.Series | None:
        paid = self._beside("dividend")
        if paid is None or not (paid > 0).any():
            return None
        if self.frequency == "daily" and not self.options.dividends and (paid > 0).sum() > max(10, len(paid) / 2):
            text = f"{quoted(self.entry.beside['dividend'].name)} is filled on most days, so it is no list of payments"
            self._note(f"{text} and was not added. If that is wrong, set the dividends option.", "dividends", True)
            return None
        paid = paid[paid > 0]
        held, doubt = self.options.dividends == "included", False
        if self.options.dividends is None:
            before_last = prices.index < paid.index[-1]
            raw = on_ticks(prices[before_last].to_numpy())
            # Sources that list splits beside raw prices also give an adjusted column. Without one, these are adjusted.
            held = self.entry.role == "adjusted" or (
                "split" in self.entry.beside or (not raw and on_ticks(prices[~before_last].to_numpy()))
            )
            doubt = self.entry.role != "adjusted" and held == raw
        if held:
            text = "The prices appear to hold the dividends already, so these were not added again."
        else:
            text = f"Added {count(len(paid), 'dividend')} from the column {quoted(self.entry.beside['dividend'].name)}."
        self._note(text + " If that is wrong, set the dividends option." * doubt, "dividends", warning=doubt)
        return None if held else paid

    def _note_missing(self, values: pd.Series) -> None:
        present = np.flatnonzero(values.notna())
        inner = values.iloc[present[0] : present[-1] + 1] if len(present) else values
        if inner.hasnans:
            gaps = inner.index[inner.isna()]
            self._note(f"No value in {count(len(gaps), 'row')}: {labels_text(gaps, self.frequency)}.", "dropped")
        if self.frequency not in (None, "intraday", "daily"):
            twice = inner.index[:-1][period_labels(inner.index[:-1], self.frequency).duplicated()]
            if len(twice):
                text = (
                    f"These rows are duplicates within one period, and the last of each counts: {labels_text(twice)}."
                )
                self._note(text, "duplicates", warning=True)


_UNIT_WORDS = {"percent": "percent (5 is 5%)", "decimal": "decimals (0.05 is 5%)"}
