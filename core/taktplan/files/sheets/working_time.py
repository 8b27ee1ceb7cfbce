"""A working time as planners reckon it: 37.5 h, 5 x 2 x 7.5 h, 5 days x (8 h - 30 min)."""

import re
from fractions import Fraction

from taktplan.files.sheets.sheet import quoted
from taktplan.files.sheets.time_cells import (
    AmbiguousNumberError,
    Amount,
    DecimalMark,
    needless_unit,
    parse_amount,
)
from taktplan.language import template, tr
from taktplan.model import InputError, Unit

_SIGNS = str.maketrans("\u00d7*\u00b7\u2212\u2013", "xxx--")
_COUNTED = re.compile(r"(?<=\d) ?(days?|d|tage?|dni|dzień|shifts?|schicht(en)?|zmian[ay]?)\b")
_BREAKS = re.compile(r"\b(breaks?|pausen?|przerw[ay]?)\b")
_LONGEST = 200


def parse_working_time(text: str, unit: Unit) -> Fraction:
    """A time above zero in the plan's unit, written plainly or as days x shifts x hours."""
    amount = working_amount(text, None if "," in text else ".")
    if amount.unit and not unit:
        raise needless_unit(text)
    return amount.to(unit)


def working_amount(text: str, mark: DecimalMark | None) -> Amount:
    """The working time in the unit that it names, if any. 7:30 is hours and minutes."""
    amount = _Formula(text, mark).amount()
    if not amount.unit and _COUNTED.search(text.lower()):
        raise InputError(
            tr("{text} does not say how long. Write it like 5 days x 8 h.", text=quoted(text))
        )
    if amount.value <= 0:
        raise InputError(
            tr("{text} leaves no working time. It must be above zero.", text=quoted(text))
        )
    return amount


class _Formula:
    """Reads sums of products. Whatever has a unit is reckoned in seconds."""

    def __init__(self, text: str, mark: DecimalMark | None) -> None:
        self._text, self._mark = text, mark
        plain = _BREAKS.sub("", _COUNTED.sub("", text[:_LONGEST].lower().translate(_SIGNS)))
        self._tokens = [token.strip() for token in re.split(r"([-+x()])", plain) if token.strip()]

    def amount(self) -> Amount:
        amount = self._sum()
        if self._tokens or len(self._text) > _LONGEST:
            raise self._unreadable()
        return amount

    def _take(self, *signs: str) -> str:
        return self._tokens.pop(0) if self._tokens and self._tokens[0] in signs else ""

    def _sum(self) -> Amount:
        total, is_product = self._product()
        while sign := self._take("+", "-"):
            term, term_is_product = self._product()
            if term.unit is not total.unit:
                raise self._error(
                    template("{text} has a time without a unit. Write it like 8 h - 30 min.")
                )
            if sign == "-" and is_product and not term_is_product:
                raise self._error(
                    template(
                        "{text} may take the break off each shift or off the whole. "
                        "Write it like 5 x (8 h - 30 min) or (5 x 8 h) - 30 min."
                    )
                )
            total = total._replace(value=total.value + (term.value if sign == "+" else -term.value))
        return total

    def _product(self) -> tuple[Amount, bool]:
        product, is_product = self._factor(), False
        while self._take("x"):
            factor, is_product = self._factor(), True
            if factor.unit and product.unit:
                raise self._error(
                    template("{text} multiplies two times. Write it like 5 x 2 x 7.5 h.")
                )
            product = Amount(product.value * factor.value, product.unit or factor.unit)
        return product, is_product

    def _factor(self) -> Amount:
        if self._take("("):
            inner = self._sum()
            if not self._take(")"):
                raise self._unreadable()
            return inner
        try:
            amount = parse_amount(self._tokens.pop(0), Unit.HOURS, self._mark)
        except AmbiguousNumberError:
            raise
        except (InputError, IndexError):
            raise self._unreadable() from None
        return Amount(amount.to(Unit.SECONDS), Unit.SECONDS) if amount.unit else amount

    def _unreadable(self) -> InputError:
        return self._error(
            template(
                "{text} is not a working time. Write it like 37.5 h, 5 x 2 x 7.5 h or 5 x (8 h - "
                "30 min)."
            )
        )

    def _error(self, message: str) -> InputError:
        return InputError(tr(message, text=quoted(self._text)))
