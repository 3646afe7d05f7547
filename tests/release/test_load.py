import sys

import pytest

from tests.benchmarks.scale import CLASS_SIZE, hold_a_class
from tests.browser.rig import serving

pytestmark = [pytest.mark.release, pytest.mark.skipif(sys.platform != "linux", reason="measures memory as Linux does")]


def test_a_class_at_once_each_with_their_own_right_answer(browser, tmp_path):
    with serving(tmp_path) as server:
        waits, memory = hold_a_class(browser, server, seconds_apart=0)
        print(f"Longest wait {max(waits):.0f} s, memory {memory:,.0f} MB")
        assert len(waits) == CLASS_SIZE
        assert "Traceback" not in server.log.read_text()
