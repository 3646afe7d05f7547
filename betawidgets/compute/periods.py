"""Frequencies and calendars."""

from collections.abc import Hashable
from typing import Literal

import pandas as pd

Frequency = Literal["intraday", "daily", "weekly", "monthly", "quarterly", "yearly"]

PERIODS_PER_YEAR: dict[Frequency, float] = {
    "daily": 252,
    "weekly": 52,
    "monthly": 12,
    "quarterly": 4,
    "yearly": 1,
}
PERIOD_NAMES: dict[Frequency | None, str] = {
    "intraday": "bar",
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "quarterly": "quarter",
    "yearly": "year",
    None: "period",
}
_LONGEST_GAP_IN_DAYS: dict[Frequency, float] = {
    "intraday": 0.5,
    "daily": 4,
    "weekly": 10,
    "monthly": 45,
    "quarterly": 135,
}


def infer_frequency(index: pd.Index) -> Frequency | None:
    """The spacing of dated rows, or None for rows without dates."""
    if not isinstance(index, pd.DatetimeIndex) or index.nunique() < 2:
        return None
    gap = index.unique().sort_values().to_series().diff().median() / pd.Timedelta(days=1)
    return next((name for name, longest in _LONGEST_GAP_IN_DAYS.items() if gap <= longest), "yearly")


def periods_per_year(index: pd.Index, frequency: Frequency | None) -> float | None:
    """How many of these rows make a year, or None where that is unknown."""
    return PERIODS_PER_YEAR.get(frequency) if frequency else None


def label_text(label: Hashable, frequency: Frequency | None = None) -> str:
    """Name a row for a reader: "2017-07-13", "Jul 2017" or "row 4"."""
    if not isinstance(label, pd.Timestamp):
        return f"row {label}"
    formats = {"intraday": "%Y-%m-%d %H:%M", "monthly": "%b %Y", "quarterly": "%b %Y", "yearly": "%Y"}
    return label.strftime(formats.get(frequency or "", "%Y-%m-%d"))
