"""An HTTP session that answers yfinance from memory, so that its real code runs and nothing is sent."""

import json
import time
from urllib.parse import unquote, urlsplit

import pandas as pd
import requests

from tests import made_up

PRICES = made_up.prices(80)
LISTED = {"ACME": ("Stock", "USD"), "^GSPC": ("Market", "USD"), "SAP.DE": ("Stock", "EUR")}


def chart(column, currency):
    stamps = [int((day + pd.Timedelta(hours=15)).timestamp()) for day in PRICES.index]
    adjusted = PRICES[column].tolist()
    quote = {name: [price + 50 for price in adjusted] for name in ("open", "high", "low", "close")}
    hours = {"timezone": "EST", "start": stamps[-1], "end": stamps[-1] + 23_400, "gmtoffset": -18_000}
    meta = {
        "currency": currency,
        "instrumentType": "EQUITY",
        "exchangeTimezoneName": "America/New_York",
        "regularMarketTime": stamps[-1],
        "currentTradingPeriod": dict.fromkeys(("pre", "regular", "post"), hours),
        "validRanges": ["1d", "10y"],
        "priceHint": 2,
    }
    indicators = {"quote": [{**quote, "volume": [1000] * len(stamps)}], "adjclose": [{"adjclose": adjusted}]}
    return {"chart": {"result": [{"meta": meta, "timestamp": stamps, "indicators": indicators}], "error": None}}


class CannedYahoo(requests.Session):
    """`trouble` is None, "offline", "limited", "broken" or "slow"."""

    def __init__(self):
        super().__init__()
        self.trouble, self.requests = None, 0
        self.trust_env = False

    def send(self, request, **_):
        self.requests += 1
        if self.trouble == "slow":
            time.sleep(0.3)
        if self.trouble in ("offline", "slow"):
            raise requests.ConnectionError("no route")
        response = requests.Response()
        response.status_code, body = self.answer(unquote(urlsplit(request.url).path))
        response.url, response.request, response._content = request.url, request, body.encode()
        return response

    def answer(self, path):
        if self.trouble:
            return (429, "Too Many Requests") if self.trouble == "limited" else (500, "<html>Oops</html>")
        ticker = path.rpartition("/")[2]
        if ticker in LISTED:
            return 200, json.dumps(chart(*LISTED[ticker]))
        if "/chart/" in path:
            error = {"code": "Not Found", "description": "No data found, symbol may be delisted"}
            return 404, json.dumps({"chart": {"result": None, "error": error}})
        return 200, json.dumps({"quoteResponse": {"result": [], "error": None}}) if "quote" in path else "crumb"
