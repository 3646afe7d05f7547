"""Beta by least squares: the slope of a stock's excess return on the market's."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from betawidgets.compute.align import Returns, pair_up
from betawidgets.compute.errors import InputError
from betawidgets.compute.formats import number, percent
from betawidgets.compute.notes import Note
from betawidgets.compute.periods import PERIOD_NAMES, PERIODS_PER_YEAR, Frequency, label_text
from betawidgets.compute.regression import Floats, Line, fit_line, require_movement, t_critical

# Few stocks are ten times as volatile as their market, while a mix of percent and decimals gives a hundred.
_UNIT_MIX_RATIO = 20
_HIGHEST_YEARLY_RATE = 0.3


@dataclass(frozen=True, eq=False, repr=False)
class BetaEstimate:
    """A beta with its uncertainty. Every figure is a decimal per period.

    `returns` holds the rows used ("asset", "market", "risk_free"). The two means are of those returns;
    the other moments are of the excess returns, which `line` is fitted to.
    """

    line: Line
    returns: pd.DataFrame = field(repr=False)
    frequency: Frequency | None = None
    notes: tuple[Note, ...] = ()
    log: bool = False

    @property
    def beta(self) -> float:
        return self.line.slope

    @property
    def alpha(self) -> float:
        return self.line.intercept

    @property
    def std_error(self) -> float:
        return self.line.slope_error

    @property
    def alpha_std_error(self) -> float:
        return self.line.intercept_error

    @property
    def correlation(self) -> float:
        return self.line.correlation

    @property
    def r_squared(self) -> float:
        return self.correlation**2

    @property
    def covariance(self) -> float:
        return self.line.covariance

    @property
    def market_variance(self) -> float:
        return self.line.variance_x

    @property
    def n(self) -> int:
        return self.line.n

    @property
    def asset_mean(self) -> float:
        return float(self.returns["asset"].mean())

    @property
    def market_mean(self) -> float:
        return float(self.returns["market"].mean())

    @property
    def asset_sd(self) -> float:
        return math.sqrt(self.line.variance_y)

    @property
    def market_sd(self) -> float:
        return math.sqrt(self.line.variance_x)

    @property
    def excess(self) -> pd.DataFrame:
        """The "asset" and "market" returns less the risk-free rate."""
        return self.returns[["asset", "market"]].sub(self.returns["risk_free"], axis=0)

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """The confidence interval of the beta over this sample. It is no forecast range."""
        margin = t_critical(self.n - 2, confidence) * self.std_error
        return self.beta - margin, self.beta + margin

    def working(self) -> pd.DataFrame:
        """The textbook table: excess returns, deviations from their means, products and squares."""
        table = self.excess
        asset, market = table["asset"] - self.line.mean_y, table["market"] - self.line.mean_x
        return table.assign(asset_deviation=asset, market_deviation=market, product=asset * market, square=market**2)

    def __repr__(self) -> str:
        low, high = self.interval()
        headline = (
            f"Beta {number(self.beta, 4)} (95% interval {number(low)} to {number(high)}), "
            f"alpha {percent(self.alpha, 3)} a period, R² {number(self.r_squared)}, n = {self.n}"
        )
        return "\n".join([headline, *(f"- {note}" for note in self.notes)])


def estimate_beta(
    asset: Returns, market: Returns, risk_free: float | Returns = 0.0, *, log: bool = False
) -> BetaEstimate:
    """Estimate β = cov(asset − rf, market − rf) / var(market − rf) from simple returns.

    `risk_free` is per period, a number or a series. `log=True` regresses ln(1 + return) instead.
    """
    pairs = pair_up(asset, market, risk_free)
    rows = pairs.frame
    require_movement(_column(rows, "market"))
    notes = [
        *pairs.notes,
        *unit_notes(
            _column(rows, "asset"),
            _column(rows, "market"),
            _column(rows, "risk_free"),
            rows.index,
            pairs.frequency,
            log,
        ),
    ]
    if log:
        rows = rows.transform(np.log1p)
    rate = _column(rows, "risk_free")
    excess_market = _column(rows, "market") - rate
    require_movement(excess_market, scale=float(np.abs(rate).max()))
    line = fit_line(excess_market, _column(rows, "asset") - rate)
    if line.variance_y == 0:
        text = "The stock's return never changes, so its beta is 0 and its correlation, shown as 0, is undefined."
        notes.append(Note(text, warning=True, topic="flat"))
    return BetaEstimate(line, rows, pairs.frequency, tuple(notes), log)


def _column(rows: pd.DataFrame, name: str) -> Floats:
    return rows[name].to_numpy(dtype=np.float64)


def unit_notes(
    asset: Floats, market: Floats, rate: Floats, index: pd.Index, frequency: Frequency | None = None, log: bool = False
) -> list[Note]:
    """Refuse impossible returns, and flag values that look like prices, percentages or a yearly rate."""
    if asset.min() < -1 and market.min() < -1 and not (log or rate.any()):
        text = (
            "Both series go below −1, so they look like percentages, not decimals. "
            "Beta is the same in either unit, but alpha and the moments are in the unit that you gave."
        )
        return [Note(text, warning=True, topic="unit")]
    for name, who, values in (
        ("asset", "stock", asset),
        ("market", "market", market),
        ("risk_free", "risk-free", rate),
    ):
        worst = float(values.min())
        if worst < -1 or (log and worst == -1):
            cause = (
                "A total loss has no log return."
                if worst == -1
                else "Nothing can lose more than 100%. Is the series in percent? Give decimals: 0.05 for 5%."
            )
            place = label_text(index[int(values.argmin())], frequency)
            raise InputError(f"The {who} return at {place} is {percent(worst)}. {cause}", name)
    if rate.mean() * PERIODS_PER_YEAR.get(frequency or "yearly", 252) > _HIGHEST_YEARLY_RATE:
        text = (
            f"The risk-free rate averages {percent(float(rate.mean()), 2)} a {PERIOD_NAMES[frequency]}, which "
            "is very high. "
            "If that is a rate a year, or in percent, alpha is wrong: give a decimal per period."
        )
        return [Note(text, warning=True, topic="risk_free")]
    priced = [
        who for who, values in (("stock", asset), ("market", market)) if np.median(values) > 1 and values.min() > 0
    ]
    if priced:
        text = (
            f"The {' and '.join(priced)} values are all positive and mostly above 100%: they look like prices. "
            "This beta holds only if they are returns."
        )
        return [Note(text, warning=True, topic="kind")]
    with np.errstate(all="ignore"):
        ratio = float(np.abs(asset).mean() / np.abs(market).mean())
    if ratio > _UNIT_MIX_RATIO or 0 < ratio < 1 / _UNIT_MIX_RATIO:
        larger, smaller = ("stock", "market") if ratio > 1 else ("market", "stock")
        text = (
            f"The {larger}'s returns are {number(max(ratio, 1 / ratio), 0)} times the size of the {smaller}'s. "
            "If one is in percent and the other in decimals, this beta is out by a factor of 100."
        )
        return [Note(text, warning=True, topic="unit")]
    return []
