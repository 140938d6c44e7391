"""An economic input: a number, or a distribution such as `{ pert = [5, 6, 10] }`."""

import math
from difflib import get_close_matches
from typing import Annotated

from pydantic import BeforeValidator, Field, PrivateAttr

from .base import Section

PARAMETERS = {
    "pert": "[least, most likely, greatest]",
    "triangular": "[least, most likely, greatest]",
    "uniform": "[least, greatest]",
    "normal": "[mean, sd]",
    "lognormal": "[mean, sd]",
    "pearson3": "[mean, sd, skew]",
    "pearson3_points": "[wet year, median year, dry year]",
    "observed": "[value, value, ...]",
}
BOUNDED = ("pert", "triangular", "uniform", "observed")
LARGEST = 1e20
Numbers = tuple[float, ...] | None


class Spread(Section):
    """A distribution. Give exactly one key."""

    pert: Numbers = Field(None, description="Least, most likely and greatest value of a PERT distribution.")
    triangular: Numbers = Field(None, description="Least, most likely and greatest value of a triangle.")
    uniform: Numbers = Field(None, description="Least and greatest value; all between are equally likely.")
    normal: Numbers = Field(None, description="Mean and standard deviation.")
    lognormal: Numbers = Field(None, description="Mean and standard deviation of the value, not of its log.")
    pearson3: Numbers = Field(None, description="Mean, standard deviation and skew.")
    pearson3_points: Numbers = Field(
        None, description="The values exceeded 5%, 50% and 95% of the time, fitted by Pearson III."
    )
    observed: Numbers = Field(None, description="Values that have been seen, each equally likely.")

    _limits: tuple[float, float] = PrivateAttr((-math.inf, math.inf))

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest that the input can be."""
        return self._limits

    @property
    def form(self) -> tuple[str, tuple[float, ...]]:
        """The family and its parameters."""
        return next((family, numbers) for family in PARAMETERS if (numbers := getattr(self, family)))


def _number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or math.isnan(value):
        raise ValueError("give a number, or a distribution such as { pert = [5, 6, 10] }")
    if abs(value) > LARGEST:
        raise ValueError(f"give a number below {LARGEST:g}: check its unit")
    return float(value)


def _parameters(family: str, given: object) -> tuple[float, ...]:
    if family not in PARAMETERS:
        near = get_close_matches(family.lower(), PARAMETERS, n=1)
        cure = f"write {near[0]}" if near else f"use one of {', '.join(PARAMETERS)}"
        raise ValueError(f"{family} is not a distribution: {cure}")
    form = f"{family} = {PARAMETERS[family]}"
    numbers = tuple(map(_number, given)) if isinstance(given, list | tuple) else ()
    if not numbers or (family != "observed" and len(numbers) != form.count(",") + 1):
        raise ValueError(f"write the distribution's numbers as {{ {form} }}")
    if family in ("pert", "triangular", "uniform") and numbers[0] > numbers[-1]:
        raise ValueError(f"the least value, {numbers[0]:g}, is above the greatest: write {form}")
    if family in ("pert", "triangular") and not numbers[0] <= numbers[1] <= numbers[2]:
        raise ValueError(
            f"the mode, {numbers[1]:g}, is outside the range {numbers[0]:g} to {numbers[2]:g}: write {form}"
        )
    if family in ("normal", "lognormal", "pearson3") and numbers[1] < 0:
        raise ValueError(f"a standard deviation cannot be negative: write {form}")
    if family == "lognormal" and numbers[0] <= 0:
        raise ValueError("a lognormal's mean must be above 0: give the mean of the value, not of its log")
    if family == "lognormal" and numbers[1] > 100 * numbers[0]:
        raise ValueError("a lognormal's sd cannot be over 100 times its mean: check their units")
    return numbers


def checked(value: object, low: float, high: float, advice: str = "") -> float | Spread:
    """The number or distribution that a user wrote, if it lies from `low` to `high`."""
    if isinstance(value, Spread):
        value = dict([value.form])
    result: float | Spread
    if isinstance(value, dict):
        given = [(str(family), numbers) for family, numbers in value.items() if numbers is not None]
        if len(given) != 1:
            raise ValueError("give exactly one distribution, such as { pert = [5, 6, 10] }")
        family, numbers = given[0][0], _parameters(*given[0])
        result = Spread(**{family: numbers})
        result._limits = (low, high)
        bound = numbers if family in (*BOUNDED, "pearson3_points") else numbers[:1]
    else:
        result = _number(value)
        bound = (result,)
    for number in bound:
        if not low <= number <= high:
            allowed = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
            raise ValueError(f"it must be {allowed}, not {number:g}{advice if number > high else ''}")
    return result


def _within(low: float, high: float = math.inf, advice: str = "") -> BeforeValidator:
    # Pydantic inspects this for each field, and is much slower at that with a partial.
    return BeforeValidator(lambda value: checked(value, low, high, advice))


AS_SHARE = ": write 12% as 0.12"
Uncertain = Annotated[float | Spread, _within(-math.inf)]
Quantity = Annotated[float | Spread, _within(0)]
Fraction = Annotated[float | Spread, _within(0, 1, AS_SHARE)]
Rate = Annotated[float | Spread, _within(-0.5, 0.99, AS_SHARE)]
DiscountRate = Annotated[float | Spread, _within(0, 0.99, AS_SHARE)]
Overrun = Annotated[float | Spread, _within(-0.9, 10, AS_SHARE)]
Delay = Annotated[float | Spread, _within(-0.9, 5, AS_SHARE)]
BuildYears = Annotated[float | Spread, _within(0, 50)]
LifeYears = Annotated[float | Spread, _within(1, 300)]
