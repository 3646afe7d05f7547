"""Outside data with right answers. It can't be redistributed, so it lies beside the checkout or not at all."""

import json
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
ABSENT = "the outside data in ../shared is absent"


def outside(path):
    if not (SHARED / path).exists():
        pytest.skip(ABSENT)
    return SHARED / path


def published(name):
    """One entry of the published figures: its "inputs", and "values" that compare within their tolerance."""
    entry = json.loads(outside("published/values.json").read_text("utf-8"))[name]
    values = {key: pytest.approx(value, rel=0, abs=within) for key, (value, within) in entry["values"].items()}
    return {**entry, "values": values}


def managers():
    return pd.read_csv(outside("published/managers.csv"), index_col=0, parse_dates=True)
