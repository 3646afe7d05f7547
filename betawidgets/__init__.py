"""Work out, question and teach a stock's beta. Every function takes and gives decimals (0.05, not 5)."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from betawidgets.compute.errors import InputError
    from betawidgets.compute.estimate import estimate_beta
    from betawidgets.compute.volatility import beta_from_volatility

__all__ = ["InputError", "beta_from_volatility", "estimate_beta"]

# Names load on first use, so the server and `--help` start without pandas.
_HOMES = {
    "InputError": "compute.errors",
    "read_series": "data.loading",
    "match_returns": "data.matching",
    "fetch_prices": "data.tickers",
    "beta_from_volatility": "compute.volatility",
    "estimate_beta": "compute.estimate",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
