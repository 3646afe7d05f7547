"""Many stocks, many benchmarks, peers and groups."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from betawidgets.compute.align import Returns, align
from betawidgets.compute.errors import InputError
from betawidgets.compute.estimate import BetaEstimate, estimate_beta, unit_notes
from betawidgets.compute.formats import significant
from betawidgets.compute.regimes import up_down_beta
from betawidgets.compute.regression import Floats, fit_line, t_critical

_COLUMNS = ["beta", "std_error", "low", "high", "r_squared", "n", "problem"]


def _row(x: Floats, y: Floats, index: pd.Index) -> tuple[object, ...]:
    pairs = ~np.isnan(x + y)
    try:
        line = fit_line(x[pairs], y[pairs])
        doubts = unit_notes(y[pairs], x[pairs], np.zeros(1), index[pairs])
    except InputError as reason:
        return (*[math.nan] * 5, int(pairs.sum()), str(reason))
    margin = t_critical(line.n - 2) * line.slope_error
    return (
        line.slope,
        line.slope_error,
        line.slope - margin,
        line.slope + margin,
        line.correlation**2,
        line.n,
        " ".join(doubts),
    )


def beta_table(assets: pd.DataFrame, market: Returns) -> pd.DataFrame:
    """Each column's beta, std_error, 95% low and high, r_squared and n, and any problem with its returns."""
    aligned = align({"asset": assets, "market": market})
    x, stocks = aligned.series("market").to_numpy(), aligned.tables["asset"]
    return pd.DataFrame([_row(x, y, stocks.index) for y in stocks.to_numpy().T], stocks.columns, _COLUMNS)


def rank_benchmarks(asset: Returns, benchmarks: pd.DataFrame) -> pd.DataFrame:
    """The same table for one stock against each benchmark, best fit first, over the rows that all of them have."""
    aligned = align({"asset": asset, "market": benchmarks})
    shared = aligned.tables["market"].notna().all(axis=1).to_numpy()
    y, markets = aligned.series("asset").to_numpy()[shared], aligned.tables["market"][shared]
    table = pd.DataFrame([_row(x, y, markets.index) for x in markets.to_numpy().T], markets.columns, _COLUMNS)
    return table.sort_values("r_squared", ascending=False)


def peer_returns(assets: pd.DataFrame, stock: Hashable) -> pd.Series:
    """The plain average of the other columns. With the stock in it, the stock would be regressed partly on itself."""
    peers = assets.loc[:, assets.columns != stock]
    if not peers.shape[1]:
        raise InputError("A peer group needs at least one stock besides this one.", "peers")
    return peers.mean(axis=1).rename("Peers")


def score_bands(scores: Mapping[Hashable, float]) -> dict[Hashable, str]:
    """Turn scores into labels: low, middle and high thirds, or halves for fewer than six. Ties stay together."""
    values = pd.Series(scores, dtype=float)
    names = ("Low", "Middle", "High") if len(values) >= 6 else ("Low", "High")
    bands = ((values.rank() - 0.5) / len(values) * len(names)).astype(int)
    labels: dict[Hashable, str] = {}
    for band, members in values.groupby(bands):
        ends = dict.fromkeys(significant(end) for end in (members.min(), members.max()))
        labels |= dict.fromkeys(members.index, f"{names[int(str(band))]} ({' to '.join(ends)})")
    return labels


@dataclass(frozen=True, eq=False)
class Groups:
    """`returns` has each group's equal-weighted return. `table` has its stocks, beta and downside beta, with limits."""

    returns: pd.DataFrame
    market: pd.Series
    table: pd.DataFrame

    def difference(self, first: str, second: str) -> tuple[BetaEstimate, BetaEstimate | None]:
        """The first group's beta less the second's, overall and on the downside.

        Regressing the gap between their returns allows for the groups' moving together. The intervals are about
        these stocks, and not about all stocks with such a label.
        """
        if first == second or not {first, second} <= set(self.returns):
            raise InputError("Choose two different groups to compare.", "second")
        # Halved, because the gap between two returns can be below −100%.
        gap, market = (self.returns[first] - self.returns[second]) / 2, self.market / 2
        return estimate_beta(gap, market), up_down_beta(gap, market).down


def group_betas(assets: pd.DataFrame, market: Returns, labels: Mapping[Hashable, str | float]) -> Groups:
    """Group stocks by a label or, if every one is a number, by bands of a score."""
    labels = dict(labels)
    for name in labels.keys() - set(assets.columns):
        raise InputError(f"There are no returns for “{name}”.", "labels")
    if not labels:
        raise InputError("Give at least one stock a label.", "labels")
    if all(isinstance(label, Real) for label in labels.values()):
        labels = dict(score_bands({name: float(score) for name, score in labels.items()}))
    aligned = align({"asset": assets[list(labels)], "market": market})
    members = pd.Series(labels).astype(str)
    returns = aligned.tables["asset"].T.groupby(members, sort=False).mean().T
    index = aligned.series("market")
    overall, downside = beta_table(returns, index), beta_table(returns[index < 0], index[index < 0])
    table = overall[["beta", "low", "high"]].join(downside[["beta", "low", "high"]].add_prefix("down_"))
    return Groups(returns, index, table.assign(stocks=members.value_counts()).sort_values("beta", ascending=False))
