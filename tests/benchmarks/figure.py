import math
from dataclasses import dataclass


@dataclass
class Figure:
    """A measurement. `at_most` bounds ours ÷ baseline, and `times_as_fast` is the least baseline ÷ ours."""

    what: str
    ours: float
    unit: str
    baseline: float = math.nan
    at_most: float = math.nan
    times_as_fast: float = math.nan

    @property
    def missed(self):
        return self.ours / self.baseline > self.at_most or self.baseline / self.ours < self.times_as_fast

    def __post_init__(self):
        self.ours, self.baseline = float(self.ours), float(self.baseline)

    def row(self):
        cells = [
            self.what,
            f"{self.ours:.3g} {self.unit}" if self.ours < 1000 else f"{self.ours:,.0f} {self.unit}",
            "",
            "",
            "",
        ]
        if self.times_as_fast > 0:
            cells[3:] = f"{self.baseline / self.ours:.1f} times as fast", f"at least {self.times_as_fast:g}"
        elif self.baseline > 0:
            cells[3:] = f"{self.ours / self.baseline:.2f}", f"at most {self.at_most:.3g}" * (self.at_most > 0)
        cells[2] = f"{self.baseline:.3g} {self.unit}" * (self.baseline > 0)
        return f"| {' | '.join(cells)}{' MISSED' * self.missed} |"
