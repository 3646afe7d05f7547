"""Much data for one visitor, and many visitors at once."""

import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import sync_playwright

from tests.benchmarks.figure import Figure
from tests.benchmarks.pages import MB, first_visit, product
from tests.browser.rig import WIDE, Visitor, launch

CLASS_SIZE = 20


def large_data():
    random, days = np.random.default_rng(0), pd.bdate_range("2003-01-01", periods=5040, name="Date")
    market = random.normal(0.0003, 0.01, (5040, 1))
    returns = np.hstack([market * random.uniform(0.5, 1.5, 500) + random.normal(0, 0.015, (5040, 500)), market])
    prices = pd.DataFrame(100 * np.cumprod(1 + returns, axis=0), days, [*(f"S{n:03}" for n in range(500)), "Index"])
    figures = []

    @contextmanager
    def timed(what):
        start = time.perf_counter()
        yield
        figures.append(Figure(f"500 stocks over 20 years: {what}", time.perf_counter() - start, "s"))

    with sync_playwright() as playwright, product() as app, tempfile.TemporaryDirectory() as folder:
        prices.to_csv(file := Path(folder) / "prices.csv")
        with first_visit(launch(playwright), app, ".bw-plot .point") as (visitor, _, _):
            visitor.press("Files", "radio")
            with timed(f"upload and read {file.stat().st_size / MB:.0f} MB"):
                visitor.field("Stock file, or one with both").set_input_files(file)
                visitor.sees("Which series is the stock?")
            with timed("choose a stock"):
                visitor.pick("Stock series", "S007")
                visitor.sees("Beta of S007")
            visitor.tab("Stability")
            with timed("all 500 betas"):
                visitor.tab("Many stocks")
                visitor.sees("Median beta of 500 stocks")
            with timed("those over another window"):
                visitor.press("All", "radio")
                visitor.sees("Against Index · 5,039 daily returns")
            figures.append(
                Figure("500 stocks over 20 years: the kernel", app.kernel_of(visitor.page).memory_info().rss / MB, "MB")
            )
    return figures


def hold_a_class(browser, server, seconds_apart):
    """Bring the visitors in, give each inputs of their own, and check each one's answer while all are there.

    Returns the seconds from each one's click to their first chart, and the server's memory with its kernels.
    """
    server.settle()
    visitors = [Visitor(browser.new_context(viewport=WIDE).new_page()) for _ in range(CLASS_SIZE)]
    watch = (
        "const t = setInterval(() => document.querySelector('.bw-plot .point') && (window.drawnAt = "
        "performance.now(), clearInterval(t)), 100)"
    )
    for visitor in visitors:
        visitor.page.set_default_timeout(400_000)
        visitor.page.add_init_script(watch)
        visitor.page.evaluate("(url) => void setTimeout(() => (location = url))", server.url)
        time.sleep(seconds_apart)
    waits = [visitor.page.wait_for_function("window.drawnAt").json_value() / 1000 for visitor in visitors]
    for number, visitor in enumerate(visitors, 1):
        visitor.press("Paste", "radio")
        visitor.type(
            "Stock returns or prices", ", ".join(f"{number * move / 10}%" for move in (3, -1, 2, 4, 0, 1, 5, -2))
        )
    for number, visitor in enumerate(visitors, 1):
        visitor.sees_answer(f"{number / 10:.2f}")
    assert len({server.kernel_of(visitor.page).pid for visitor in visitors}) == CLASS_SIZE
    memory = sum(process.memory_full_info().pss for process in [psutil.Process(server.process.pid), *server.kernels()])
    for visitor in visitors:
        visitor.leave()
    return waits, memory / MB


def a_class():
    with sync_playwright() as playwright:
        for name, seconds_apart in (("all at once", 0), ("one every 5 s", 5)):
            with product() as app:
                waits, memory = hold_a_class(launch(playwright), app, seconds_apart)
            yield Figure(f"{CLASS_SIZE} visitors, {name}: median wait", median(waits), "s")
            yield Figure(f"{CLASS_SIZE} visitors, {name}: longest wait", max(waits), "s")
        yield Figure(f"{CLASS_SIZE} visitors: the server and all its kernels", memory, "MB")
