"""Work out, question and teach a stock's beta. Every function takes and gives decimals (0.05, not 5)."""

from typing import TYPE_CHECKING

from betawidgets._lazy import lazy_names

if TYPE_CHECKING:
    from betawidgets.compute.backtest import backtest
    from betawidgets.compute.cross_section import beta_table, group_betas, peer_returns, rank_benchmarks
    from betawidgets.compute.errors import InputError
    from betawidgets.compute.estimate import estimate_beta
    from betawidgets.compute.estimators import compare_estimators
    from betawidgets.compute.factors import factor_regression
    from betawidgets.compute.forecast import forecast_beta
    from betawidgets.compute.hedging import fund_hedge, futures_hedge
    from betawidgets.compute.leverage import (
        Firm,
        bottom_up_beta,
        cash_corrected_beta,
        merge,
        relever_beta,
        unlever_beta,
    )
    from betawidgets.compute.portfolio import attribute, invested_share, nearest_weights, portfolio_beta
    from betawidgets.compute.realised import realised_beta
    from betawidgets.compute.recipes import beta_grid, vendor_betas
    from betawidgets.compute.regimes import bull_bear_beta, up_down_beta
    from betawidgets.compute.risk_parity import equal_beta_weights, risk_parity_weights
    from betawidgets.compute.rolling import rolling_beta, rolling_regression
    from betawidgets.compute.valuation import cost_of_equity, discount, implied_beta, wacc
    from betawidgets.compute.volatility import beta_from_volatility
    from betawidgets.data.loading import read_series
    from betawidgets.data.matching import match_returns
    from betawidgets.data.sample import sample_factors, sample_prices
    from betawidgets.data.tickers import fetch_prices

__all__ = [
    "Firm",
    "InputError",
    "attribute",
    "backtest",
    "beta_from_volatility",
    "beta_grid",
    "beta_table",
    "bottom_up_beta",
    "bull_bear_beta",
    "cash_corrected_beta",
    "compare_estimators",
    "cost_of_equity",
    "discount",
    "equal_beta_weights",
    "estimate_beta",
    "factor_regression",
    "fetch_prices",
    "forecast_beta",
    "fund_hedge",
    "futures_hedge",
    "group_betas",
    "implied_beta",
    "invested_share",
    "match_returns",
    "merge",
    "nearest_weights",
    "peer_returns",
    "portfolio_beta",
    "rank_benchmarks",
    "read_series",
    "realised_beta",
    "relever_beta",
    "risk_parity_weights",
    "rolling_beta",
    "rolling_regression",
    "sample_factors",
    "sample_prices",
    "unlever_beta",
    "up_down_beta",
    "vendor_betas",
    "wacc",
]

__getattr__, __dir__ = lazy_names(
    __name__,
    {
        "compute.backtest": "backtest",
        "compute.cross_section": "beta_table group_betas peer_returns rank_benchmarks",
        "compute.errors": "InputError",
        "compute.estimate": "estimate_beta",
        "compute.estimators": "compare_estimators",
        "compute.factors": "factor_regression",
        "compute.forecast": "forecast_beta",
        "compute.hedging": "fund_hedge futures_hedge",
        "compute.leverage": "Firm bottom_up_beta cash_corrected_beta merge relever_beta unlever_beta",
        "compute.portfolio": "attribute invested_share nearest_weights portfolio_beta",
        "compute.realised": "realised_beta",
        "compute.recipes": "beta_grid vendor_betas",
        "compute.regimes": "bull_bear_beta up_down_beta",
        "compute.risk_parity": "equal_beta_weights risk_parity_weights",
        "compute.rolling": "rolling_beta rolling_regression",
        "compute.valuation": "cost_of_equity discount implied_beta wacc",
        "compute.volatility": "beta_from_volatility",
        "data.loading": "read_series",
        "data.matching": "match_returns",
        "data.sample": "sample_factors sample_prices",
        "data.tickers": "fetch_prices",
    },
)
