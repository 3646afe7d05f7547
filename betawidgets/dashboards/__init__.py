"""The dashboards. Each is a widget: `App()` holds them all as tabs, and each also runs alone.

Give several of them one `Workspace` to share their data.
"""

from typing import TYPE_CHECKING

from betawidgets._lazy import lazy_names

if TYPE_CHECKING:
    from betawidgets.dashboards.app import App
    from betawidgets.dashboards.calculator import Calculator
    from betawidgets.dashboards.estimate import Estimate
    from betawidgets.dashboards.factors import Factors
    from betawidgets.dashboards.learn import Learn
    from betawidgets.dashboards.portfolio import Portfolio
    from betawidgets.dashboards.stability import Stability
    from betawidgets.dashboards.valuation import Valuation
    from betawidgets.dashboards.workspace import Workspace

__all__ = ["App", "Calculator", "Estimate", "Factors", "Learn", "Portfolio", "Stability", "Valuation", "Workspace"]

__getattr__, __dir__ = lazy_names(__name__, {name.lower(): name for name in __all__})
