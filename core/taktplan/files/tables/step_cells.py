"""Read cells that hold a whole step, or a step's number."""

import re

_STEP_CELL = re.compile(r"(.*\S)\s*[(\[]\s*([-.,]?\d[^()\[\]]*)[)\]]\s*", re.DOTALL)
_STEP_NUMBER = re.compile(r"\s*(?:[^\W\d]{1,12}[. -]{0,2})?(\d{1,9}(?:[.,]\d{1,9})?)\.?\s*")


def split_step_cell(cell: str) -> tuple[str, str] | None:
    """The resource and the time in a cell like "m1 (8)"."""
    match = _STEP_CELL.fullmatch(cell) if cell.rstrip().endswith((")", "]")) else None
    return (match[1], match[2]) if match else None


def step_number(cell: str) -> float | None:
    """The place in its route that a cell like 10, 0010 or "Op 10" gives a step."""
    match = _STEP_NUMBER.fullmatch(cell)
    return float(match[1].replace(",", ".")) if match else None


def step_levels(cell: str) -> tuple[int, ...]:
    """A step number read like a chapter's, so that 1.11 comes after 1.9."""
    match = _STEP_NUMBER.fullmatch(cell)
    return tuple(map(int, re.split("[.,]", match[1]))) if match else ()
