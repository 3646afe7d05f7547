"""Turn lists, arrays and pandas objects into rows that belong together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from betawidgets.compute.errors import InputError
from betawidgets.compute.notes import Note
from betawidgets.compute.periods import Frequency, infer_frequency

Returns = Sequence[float | None] | NDArray[Any] | pd.Series


@dataclass(frozen=True, eq=False)
class Pairs:
    """Complete rows of "asset", "market" and "risk_free" returns, oldest first."""

    frame: pd.DataFrame
    frequency: Frequency | None
    notes: tuple[Note, ...]


def pair_up(asset: Returns, market: Returns, risk_free: float | Returns = 0.0) -> Pairs:
    """Match pandas objects by label and anything else by position. A missing return drops its pair."""
    labelled = isinstance(asset, pd.Series) and isinstance(market, pd.Series)
    if not labelled and len(asset) != len(market):
        raise InputError(f"The stock has {len(asset)} returns and the market has {len(market)}.", "market")
    frame = pd.DataFrame({"asset": asset, "market": market, "risk_free": risk_free}, dtype=np.float64).dropna()
    return Pairs(frame, infer_frequency(frame.index), ())
