"""Small simulated data sets with a known beta."""

import numpy as np
import pandas as pd


def returns(n=120, beta=1.3, seed=1, noise=0.01, freq="B", start="2021-01-04"):
    random = np.random.default_rng(seed)
    market = random.normal(0.0004, 0.01, n)
    stock = beta * market + random.normal(0, noise, n)
    return pd.DataFrame({"Stock": stock, "Market": market}, pd.date_range(start, periods=n, freq=freq, name="Date"))


def prices(n=120, **options):
    return ((1 + returns(n, **options)).cumprod() * [950, 3700]).round(2)


def beta_of(table):
    """The beta of a table of two price columns, worked out without the product."""
    changes = table.pct_change().iloc[1:]
    return np.polyfit(changes.iloc[:, 1], changes.iloc[:, 0], 1)[0]


def csv(table, **options):
    return table.to_csv(**options).encode()
