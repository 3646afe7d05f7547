"""What the numbers alone show about a price table, for headings in a language that the vocabulary lacks."""

import numpy as np

from betawidgets.compute.regression import Floats

_FEWEST_ROWS = 8


def closing_column(columns: list[Floats]) -> int | None:
    """Find open, high, low and close by their shape, and return the close's position. Rows are oldest first."""
    table = np.column_stack(columns)
    table = table[np.isfinite(table).sum(axis=1) >= 4]
    if len(table) < _FEWEST_ROWS:
        return None
    with np.errstate(invalid="ignore"):
        above = np.array([[np.mean(a >= b) >= 0.97 for b in table.T] for a in table.T])
        near = np.array([[np.mean(np.abs(a - b) <= 0.15 * np.abs(b)) > 0.6 for b in table.T] for a in table.T])
    positions = range(len(columns))
    best: tuple[float, int] | None = None
    for high in positions:
        for low in positions:
            inside = [at for at in positions if at not in (high, low) and above[high, at] and above[at, low]]
            if not near[high, low] or above[low, high]:
                continue
            for close in inside:
                for opening in (at for at in inside if at != close):
                    # A day opens near the previous close, while its close is a whole day from the previous open.
                    overnight = np.nanmean(np.abs(table[1:, opening] - table[:-1, close]))
                    backwards = np.nanmean(np.abs(table[1:, close] - table[:-1, opening]))
                    touches = np.mean(np.abs(table[:, high] - table[:, close]) < 0.3 * (table[:, high] - table[:, low]))
                    fits = overnight < 0.7 * backwards and overnight < np.nanmean(table[:, high] - table[:, low])
                    if fits and touches > 0 and (best is None or overnight < best[0]):
                        best = (float(overnight), close)
    return best[1] if best else None


def is_adjusted(candidate: Floats, close: Floats) -> bool:
    """An adjusted close is the close times a factor that stays put, then steps up at a dividend or split."""
    both = (candidate > 0) & (close > 0)
    if both.sum() < _FEWEST_ROWS:
        return False
    steps = np.diff(np.log(candidate[both] / close[both]))
    rounding = min(2e-3, 1e-5 + 0.011 / float(np.median(candidate[both])))
    moves = np.median(np.abs(np.diff(np.log(close[both]))))
    steady = np.mean(np.abs(steps) <= rounding) >= 0.6 and moves > 5 * rounding
    return bool(steady and np.mean(steps < -4 * rounding) < 0.01 and steps.sum() > 2 * rounding)


def on_ticks(prices: Floats) -> bool:
    """Say whether prices are as an exchange quotes them. Adjusting leaves long decimals."""
    prices = prices[np.isfinite(prices)]
    # Some sources store prices in single precision, which turns 85.21 into 85.209999.
    return bool(len(prices) and np.mean(np.abs(prices - prices.round(3)) <= 1e-7 * prices + 6e-7) > 0.9)
