"""The reader and the rolling beta, against pandas."""

import io
import time

import numpy as np
import pandas as pd

import betawidgets as bw
from tests import made_up
from tests.benchmarks.figure import Figure


def fastest(*jobs, rounds=15):
    """Each job's best time in milliseconds. They take turns, so a busy moment hits them alike."""
    times = np.empty((rounds, len(jobs)))
    for at in np.ndindex(times.shape):
        start = time.perf_counter()
        jobs[at[1]]()
        times[at] = time.perf_counter() - start
    return 1000 * times.min(axis=0)


def price_file(rows, date_format):
    close = made_up.prices(rows, start="1920-01-01").Market
    columns = {"Open": close + 1, "High": close + 2, "Low": close - 2, "Close": close, "Adj Close": close * 0.97}
    return made_up.csv(pd.DataFrame(columns).round(6).assign(Volume=1_234_567), date_format=date_format)


def reading(name, date_format):
    small, large = price_file(2520, date_format), price_file(25_200, date_format)
    ours, theirs, tenfold = fastest(
        lambda: bw.read_series(small),
        lambda: pd.read_csv(io.BytesIO(small), parse_dates=["Date"]),
        lambda: bw.read_series(large),
    )
    yield Figure(f"Read ten years daily, {name} dates, against `pandas.read_csv`", ours, "ms", theirs, at_most=10)
    yield Figure("Read ten times those rows, against ten years", tenfold, "ms", ours, at_most=12)


def rolling(missing, target):
    random, days = np.random.default_rng(0), pd.bdate_range("2000-01-03", periods=5040)
    market = pd.Series(random.normal(0, 0.01, 5040), days)
    values = np.outer(market, random.uniform(0.5, 1.5, 500)) + random.normal(0, 0.02, (5040, 500))
    stocks = pd.DataFrame(np.where(random.random(values.shape) < missing, np.nan, values), days)
    ours, theirs = fastest(
        lambda: bw.rolling_beta(stocks, market, 252),
        lambda: stocks.rolling(252).cov(market).div(market.rolling(252).var(), axis=0),
    )
    what = f"`rolling_beta`, 500 × 5,040, {missing:.0%} missing, against pandas"
    return Figure(what, ours, "ms", theirs, times_as_fast=target)


def measure():
    yield from reading("ISO", "%Y-%m-%d")
    yield from reading("month-first", "%m/%d/%Y")
    yield rolling(0, 8)
    yield rolling(0.01, 3)
