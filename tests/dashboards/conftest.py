import logging

import ipywidgets
import pytest

from betawidgets.dashboards import App


@pytest.fixture
def app(caplog):
    """The app. The error boundary hides a fault from the page but logs it, and that fails the test."""
    yield App()
    ipywidgets.Widget.close_all()
    faults = [
        record
        for record in caplog.get_records("call")
        if record.levelno >= logging.ERROR and not getattr(record, "meant", False)
    ]
    assert not faults, caplog.handler.format(faults[0])
