"""Beta over a moving window."""

import math
from numbers import Integral
from typing import Any, overload

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from betawidgets.compute.align import ManyReturns, Returns, align, own_labels, pair_up
from betawidgets.compute.errors import InputError
from betawidgets.compute.regression import FLATNESS, MIN_PAIRS, Floats, fit_line, is_flat, t_critical
from betawidgets.compute.window_sums import window_sums

# Below this share of the sum of squares, a variance found by subtraction has lost too many digits.
_CANCELLED = 1e-5
_CELLS_AT_ONCE = 500_000
_ROWS_AT_ONCE = 64


@overload
def rolling_beta(
    assets: pd.DataFrame, market: Returns, window: int, *, min_periods: int | None = None
) -> pd.DataFrame: ...
@overload
def rolling_beta(assets: Returns, market: Returns, window: int, *, min_periods: int | None = None) -> pd.Series: ...
def rolling_beta(
    assets: ManyReturns, market: Returns, window: int, *, min_periods: int | None = None
) -> pd.Series | pd.DataFrame:
    """The beta of the last `window` rows, at each row: a Series for a Series, a DataFrame for a DataFrame.

    A missing return drops its pair. The result is NaN until the first window is full, where the market is flat,
    and where fewer than `min_periods` pairs are left (by default, four fifths of the window).
    """
    _check_window(window)
    needed = max(MIN_PAIRS, math.ceil(0.8 * window)) if min_periods is None else min_periods
    if not MIN_PAIRS <= needed <= window:
        raise InputError(f"min_periods must be from {MIN_PAIRS} to the window's {window}.", "min_periods")
    aligned = align({"asset": assets, "market": market})
    table = aligned.tables["asset"]
    y, x = table.to_numpy(), aligned.series("market").to_numpy()
    _refuse_mixed_units(y, x)
    betas = _rolling(y, x, window, needed)
    index = (
        own_labels(assets.index, table.index, aligned.frequency)
        if isinstance(assets, pd.Series | pd.DataFrame)
        else table.index
    )
    labelled = any(isinstance(each, pd.Series | pd.DataFrame) for each in (assets, market))
    result = pd.DataFrame(betas, index if labelled else None, table.columns, copy=False)
    return result if np.ndim(assets) == 2 else result.iloc[:, 0].rename(getattr(assets, "name", None))  # type: ignore[arg-type]


def _refuse_mixed_units(y: Floats, x: Floats) -> None:
    """One value below −100% may be an outlier. Among large values, on one side only, it means mixed units."""
    step = len(x) // 100 + 1
    samples = {"asset": y[::step], "market": x[::step]}
    below = [role for role, values in samples.items() if (values < -1).any()]
    if len(below) == 1 and np.nanmedian(np.abs(samples[below[0]])) > 0.5:
        who = "stock" if below == ["asset"] else "market"
        raise InputError(
            f"The {who} returns are large, and go below −100%. Are they in percent? Give decimals.", below[0]
        )


def _rolling(y: Floats, x: Floats, window: int, needed: int) -> Floats:
    if len(x) < window or np.isnan(x).all():
        return np.full(y.shape, np.nan)
    # pandas holds a table by columns, and the sums run by rows. The copy shares its memory with the result,
    # a window further down, so each beta overwrites a return that is no longer needed.
    memory = np.empty((len(y) + window, y.shape[1]))
    betas, filled, gaps = memory[:-window], memory[window:], np.zeros(y.shape, dtype=bool)
    complete = not np.isnan(x).any()
    for start in range(0, len(y), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        filled[rows] = y[rows]
        if np.isnan(filled[rows].sum()):
            np.putmask(filled[rows], np.isnan(filled[rows], out=gaps[rows]), 0)
            complete = False
    with np.errstate(all="ignore"):
        doubtful = (
            _fill_complete(betas, filled, x, window)
            if complete
            else _fill_with_gaps(betas, filled, ~gaps, x, window, needed)
        )
    _redo(betas, y, x, doubtful, window, needed)
    betas[: window - 1] = np.nan
    return betas


def _check_window(window: Any) -> None:
    if isinstance(window, bool) or not isinstance(window, Integral) or window < MIN_PAIRS:
        raise InputError(f"The window is a whole number of at least {MIN_PAIRS} periods, not {window!r}.", "window")


def _powers(x: Floats) -> tuple[Floats, float]:
    """1, x and x² about the median, which no outlier moves, with zeros where x is missing."""
    centre, known = float(np.nanmedian(x)), ~np.isnan(x)
    centred = np.where(known, x - centre, 0)
    return np.column_stack([known, centred, centred**2]), centre


def _fill_complete(betas: Floats, y: Floats, x: Floats, window: int) -> list[int]:
    """Without gaps, beta is one weighted sum of a stock's returns, and all stocks share the weights.

    Returns the rows whose result can't be trusted, as `_fill_with_gaps` does.
    """
    powers, centre = _powers(x)
    total, squares = (np.convolve(powers[:, p].copy(), np.ones(window))[: len(x)] for p in (1, 2))
    spread = squares - total**2 / window
    mix = np.column_stack([-total / window, np.ones(len(x))]) / spread[:, None]
    doubtful = ~(spread > _CANCELLED * squares + window * (10 * FLATNESS * centre) ** 2)
    mix[doubtful] = 0
    for rows, sums in window_sums(y, powers[:, :2], window, mix=mix):
        betas[rows] = sums[0]
    return np.flatnonzero(doubtful).tolist()


def _fill_with_gaps(
    betas: Floats, y: Floats, known: NDArray[np.bool_], x: Floats, window: int, needed: int
) -> list[int]:
    powers, centre = _powers(x)
    of_market = window_sums(known, powers, window)
    of_stock = window_sums(y, powers[:, :2], window)
    floor, doubtful = window * (10 * FLATNESS * centre) ** 2, []
    for (rows, (n, total, squares)), (_, (stock, products)) in zip(of_market, of_stock, strict=True):
        mean = total / n
        stock *= mean
        products -= stock
        mean *= total
        spread = np.subtract(squares, mean, out=mean)
        np.divide(products, spread, out=betas[rows])
        if n.min() < needed:
            betas[rows][n < needed] = np.nan
        if not spread.min() > _CANCELLED * squares.max() + floor:
            cancelled = (n >= needed) & (spread <= _CANCELLED * squares + floor)
            doubtful += (rows.start + np.flatnonzero(cancelled.any(axis=1))).tolist()
    return doubtful


def _redo(betas: Floats, y: Floats, x: Floats, rows: list[int], window: int, needed: int) -> None:
    """Work out the rare windows in which the market is flat, or nearly so, the slow and exact way."""
    for row in (row for row in rows if row >= window - 1):
        market, stocks = x[row - window + 1 : row + 1], y[row - window + 1 : row + 1]
        betas[row] = np.nan
        if is_flat(market[~np.isnan(market)]):
            continue
        for column, stock in enumerate(stocks.T):
            pairs = ~np.isnan(stock + market)
            if pairs.sum() >= needed and not is_flat(market[pairs]):
                betas[row, column] = fit_line(market[pairs], stock[pairs]).slope


def rolling_regression(asset: Returns, market: Returns, window: int, risk_free: float | Returns = 0.0) -> pd.DataFrame:
    """Beta and alpha with their 95% limits, and R², over the last `window` complete pairs."""
    _check_window(window)
    rows = pair_up(asset, market, risk_free).frame
    if len(rows) < window:
        raise InputError(f"A window of {window:,} needs that many returns, and there are {len(rows):,}.", "window")
    ys, xs = (sliding_window_view((rows[role] - rows["risk_free"]).to_numpy(), window) for role in ("asset", "market"))
    step, reach = max(1, _CELLS_AT_ONCE // window), t_critical(window - 2)
    parts = [_regress(xs[at : at + step], ys[at : at + step], reach) for at in range(0, len(xs), step)]
    return pd.concat(parts).set_axis(rows.index[window - 1 :])


def _regress(x: Floats, y: Floats, reach: float) -> pd.DataFrame:
    n, mean_x, mean_y = x.shape[1], x.mean(axis=1), y.mean(axis=1)
    dx, dy = x - mean_x[:, None], y - mean_y[:, None]
    sxx, sxy, syy = (np.einsum("ij,ij->i", a, b) for a, b in ((dx, dx), (dx, dy), (dy, dy)))
    sxx[np.ptp(x, axis=1) <= FLATNESS * np.abs(x).max(axis=1)] = np.nan
    beta = sxy / sxx
    alpha, noise = mean_y - beta * mean_x, np.maximum(0, syy - beta * sxy) / (n - 2)
    beta_margin, alpha_margin = reach * np.sqrt(noise / sxx), reach * np.sqrt(noise * (1 / n + mean_x**2 / sxx))
    return pd.DataFrame(
        {
            "beta": beta,
            "beta_low": beta - beta_margin,
            "beta_high": beta + beta_margin,
            "alpha": alpha,
            "alpha_low": alpha - alpha_margin,
            "alpha_high": alpha + alpha_margin,
            "r_squared": beta * sxy / np.where(syy > 0, syy, np.nan),
        }
    )
