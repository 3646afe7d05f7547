import threading

import pytest

import betawidgets as bw
from tests import made_up
from tests.canned_yahoo import PRICES
from tests.data.helpers import warnings


def test_adjusted_prices_arrive_and_are_cached(yahoo):
    matched = bw.match_returns(bw.fetch_prices(" acme "), bw.fetch_prices("^GSPC"))
    assert matched.estimate().beta == pytest.approx(made_up.beta_of(PRICES))
    assert matched.description.startswith("ACME against ^GSPC · 79 daily returns · 2021-01-05")
    sent = yahoo.requests
    assert bw.fetch_prices("ACME").currency == "USD"
    assert yahoo.requests == sent


def test_two_currencies_get_a_warning(yahoo):
    result = bw.match_returns(bw.fetch_prices("SAP.DE"), bw.fetch_prices("^GSPC")).estimate()
    assert "SAP.DE is in EUR and ^GSPC in USD" in warnings(result)["currency"]


@pytest.mark.parametrize("seen_before", [False, True])
@pytest.mark.parametrize(
    ("trouble", "words"),
    [("offline", "can't be reached"), ("limited", "limiting requests"), ("broken", "without prices")],
)
def test_each_failure_has_its_own_message(yahoo, trouble, words, seen_before):
    if seen_before:
        bw.fetch_prices("^GSPC")
    yahoo.trouble = trouble
    with pytest.raises(bw.InputError, match=words):
        bw.fetch_prices("ACME")
    yahoo.trouble = None
    assert len(bw.fetch_prices("ACME").values) == 80


def test_an_unknown_ticker(yahoo):
    with pytest.raises(bw.InputError, match="no prices for “NOPE”"):
        bw.fetch_prices("NOPE")


def test_text_that_is_no_ticker_is_never_sent(yahoo):
    with pytest.raises(bw.InputError, match="not a ticker"):
        bw.fetch_prices("../x?y")
    assert yahoo.requests == 0


def test_the_time_limit(yahoo):
    yahoo.trouble, before = "slow", set(threading.enumerate())
    with pytest.raises(bw.InputError, match=r"within 0\.1 seconds"):
        bw.fetch_prices("ACME", time_limit=0.1)
    for abandoned in set(threading.enumerate()) - before:
        abandoned.join()
