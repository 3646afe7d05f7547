"""Reusable ipywidgets components. Each has a `value` that works with `observe` and `link`."""

from typing import TYPE_CHECKING

from betawidgets._lazy import lazy_names

if TYPE_CHECKING:
    from betawidgets.widgets.chart import Chart
    from betawidgets.widgets.data_picker import DataPicker
    from betawidgets.widgets.display import ResultCard
    from betawidgets.widgets.editable_table import EditableTable
    from betawidgets.widgets.fields import CorrelationSlider, NumberInput, Slider, VolatilitySlider
    from betawidgets.widgets.leverage import Leverage, LeverageInputs
    from betawidgets.widgets.pasted_cells import Column
    from betawidgets.widgets.series_input import SeriesTextarea
    from betawidgets.widgets.table import Table

__all__ = [
    "Chart",
    "Column",
    "CorrelationSlider",
    "DataPicker",
    "EditableTable",
    "Leverage",
    "LeverageInputs",
    "NumberInput",
    "ResultCard",
    "SeriesTextarea",
    "Slider",
    "Table",
    "VolatilitySlider",
]

__getattr__, __dir__ = lazy_names(
    __name__,
    {
        "chart": "Chart",
        "data_picker": "DataPicker",
        "display": "ResultCard",
        "editable_table": "EditableTable",
        "pasted_cells": "Column",
        "fields": "CorrelationSlider NumberInput Slider VolatilitySlider",
        "leverage": "Leverage LeverageInputs",
        "series_input": "SeriesTextarea",
        "table": "Table",
    },
)
