"""The front door: every question that the command line and the window ask of a plan."""

from taktplan.solve.front_door import prepare, solve
from taktplan.solve.shop import move_step, risk, tradeoff, verify_order
from taktplan.solve.vouching import restore, verify

__all__ = ["move_step", "prepare", "restore", "risk", "solve", "tradeoff", "verify", "verify_order"]
