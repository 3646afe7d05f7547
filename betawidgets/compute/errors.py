"""The error for input that can't be used, and the checks that numbers go through."""

import math
from decimal import Decimal
from numbers import Integral, Real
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


def is_real(value: Any) -> bool:
    """Say whether this is one number, of any type that holds one."""
    if getattr(value, "shape", None) == ():
        return bool(value.dtype.kind in "iuf")
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def _shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 40 and "\n" not in text else f"a whole {type(value).__name__}"


def finite_number(value: Any, what: str, field: str | None = None) -> float:
    """Return `value` as a float, or say that `what` ("The tax rate") is not a usable number."""
    if not is_real(value):
        raise InputError(f"{what} must be a number, not {_shown(value)}.", field)
    try:
        number = float(value)
    except (OverflowError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{what} must be a finite number.", field)
    return number


def whole_number(value: object, what: str, field: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {_shown(value)}.", field)
    return int(value)


def finite_numbers(values: Any, what: str, field: str | None = None) -> "Floats":
    """Return a list, array or Series as a flat array of floats, or say that `what` ("The weights") are not that."""
    import numpy as np

    cells: Any = np.ma.array(values, dtype=object)
    if cells.ndim != 1:
        raise InputError(f"{what} must be a list of numbers, not {_shown(values)}.", field)
    numbers = np.empty(len(cells))
    for at, cell in enumerate(cells.tolist()):
        try:
            numbers[at] = finite_number(cell, what)
        except InputError:
            place = f"The one for {values.index[at]}" if hasattr(values, "iloc") else f"Number {at + 1}"
            text = f"{what} must be finite numbers, with none missing. {place} is {_shown(cell)}."
            raise InputError(text, field) from None
    return numbers


def finite_result(value: float, field: str | None = None) -> float:
    """Refuse an answer that has overflowed."""
    if not math.isfinite(value):
        raise InputError("These numbers give an answer that is too large to work out.", field)
    return float(value)
