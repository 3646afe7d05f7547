import os
import shutil
import subprocess

import pytest
from hypothesis import HealthCheck, settings

from tests.outside import ABSENT

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """In CI a skip is a failure, except for the outside data, which a clone does not hold."""
    report = yield
    if os.environ.get("CI") and report.skipped and ABSENT not in str(report.longrepr):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture
def libreoffice(tmp_path):
    """A function that opens a workbook in LibreOffice and saves it in another format."""
    program = shutil.which("soffice")
    if program is None:
        pytest.skip("needs LibreOffice: install it so that `soffice` is on the PATH")

    def convert(path, kind):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = [program, profile, "--headless", "--convert-to", kind, "--outdir", tmp_path / "converted", path]
        subprocess.run(command, check=True, capture_output=True, timeout=180)
        return tmp_path / "converted" / path.with_suffix(f".{kind}").name

    return convert


@pytest.fixture
def yahoo(tmp_path_factory, monkeypatch):
    """Give yfinance a canned session in place of its own, and empty every cache."""
    import yfinance

    from betawidgets.data import tickers
    from tests.canned_yahoo import CannedYahoo

    session, real_ticker = CannedYahoo(), yfinance.Ticker
    yfinance.set_tz_cache_location(str(tmp_path_factory.mktemp("yfinance")))
    yfinance.data.YfData.cache_get.cache_clear()
    monkeypatch.setattr(yfinance, "Ticker", lambda ticker, **_: real_ticker(ticker, session=session))
    monkeypatch.setattr(tickers, "_cache", {})
    return session


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    from tests.browser.rig import launch

    with sync_playwright() as playwright:
        chromium = launch(playwright)
        if chromium is None:
            pytest.skip("needs a browser: run `playwright install chromium`, or install Chromium on the PATH")
        yield chromium
        chromium.close()


@pytest.fixture
def new_visitor(browser):
    """A function that makes a visitor with a browser profile of their own. Script errors fail the test."""
    from tests.browser.rig import WIDE, Visitor

    visitors = []

    def make(size=WIDE, dark=False):
        context = browser.new_context(viewport=size, color_scheme="dark" if dark else "light")
        visitors.append(Visitor(context.new_page()))
        return visitors[-1]

    yield make
    for visitor in visitors:
        visitor.leave()
    assert [error for visitor in visitors for error in visitor.errors] == []
