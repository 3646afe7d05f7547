"""A trait that holds a DataFrame or a Series, and that `link` can follow.

`link` asks whether a value `!=` itself, and pandas answers with a table where it needs True or False.
"""

from typing import Any

import pandas as pd
import traitlets


class _EqualToItself:
    def __ne__(self, other: object) -> Any:
        return other is not self and super().__ne__(other)


class _Frame(_EqualToItself, pd.DataFrame):
    pass


class _Series(_EqualToItself, pd.Series):
    pass


class Pandas(traitlets.TraitType[Any, Any]):
    """Takes None, or anything that pandas can make a table of or, with `series`, a Series of."""

    def __init__(self, *, series: bool = False) -> None:
        super().__init__(None, allow_none=True)
        self._kind = _Series if series else _Frame

    def validate(self, _: object, value: Any) -> Any:
        return value if isinstance(value, self._kind) else self._kind(value)
