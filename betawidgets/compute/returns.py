"""From prices to returns."""

import numpy as np
import pandas as pd

from betawidgets.compute.resample import Rows


def simple_returns(prices: Rows) -> Rows:
    """Each price over the one before, less 1. Nothing is filled: a missing price leaves two missing returns."""
    return (prices / prices.shift() - 1).iloc[1:]


def reinvested(prices: pd.Series, dividends: pd.Series) -> pd.Series:
    """Prices scaled so that each return becomes (price + dividend) / previous price − 1.

    A dividend counts at the first price on or after its date.
    """
    prices = prices.dropna()
    paid = np.zeros(len(prices) + 1)
    np.add.at(paid, prices.index.searchsorted(dividends.index), dividends.to_numpy())
    paid[0] = 0
    return prices.mul(np.cumprod(1 + paid[:-1] / prices.to_numpy()))
