"""The error for input that can't be used, and the check that single numbers go through."""

import math
from numbers import Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from betawidgets.compute.regression import Floats


class InputError(ValueError):
    """Input that can't be used. The text is fit to show to a user.

    `field` names the argument at fault, so that a page can put the message beside that input.
    `choices` lists the answers when the error is a question that the data can't settle.
    """

    def __init__(self, message: str, field: str | None = None, choices: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.field = field
        self.choices = choices


def finite_number(value: object, what: str, field: str | None = None) -> float:
    """Return `value` as a float, or say that `what` ("The tax rate") is not a usable number."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a number, not {value!r}.", field)
    if not math.isfinite(value):
        raise InputError(f"{what} must be a finite number.", field)
    return float(value)


def finite_numbers(values: Any, what: str, field: str | None = None) -> "Floats":
    """Return a list, array or Series as a flat array of floats, or say that `what` ("The weights") are not that."""
    import numpy as np

    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{what} must all be numbers.", field) from None
    if array.ndim != 1 or not np.isfinite(array).all():
        raise InputError(f"{what} must be a list of numbers, with none missing.", field)
    return array
