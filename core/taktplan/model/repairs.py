"""Changes to a plan that a finding proposes."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Repair:
    """Changes that can be applied as they are."""
