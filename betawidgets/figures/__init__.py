"""A result in, a Plotly figure out."""

from betawidgets.figures.beta import scatter_figure

__all__ = ["scatter_figure"]
