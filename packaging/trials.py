"""What the trials of the installers share."""

import sys
from collections.abc import Callable
from subprocess import SubprocessError

from product import BuildError


class TrialError(Exception):
    """An installer does not do what it must."""


def require(holds: object, claim: str, evidence: object = "") -> None:
    """Report a claim that holds, or end the trial."""
    if not holds:
        raise TrialError(f"{claim}\n{evidence}".strip())
    print(f"ok      {claim}", flush=True)


def conclude(trial: Callable[[], object]) -> None:
    """Run a trial, and exit with the reason if it fails."""
    try:
        trial()
    except (TrialError, BuildError, SubprocessError, OSError) as error:
        sys.exit(f"FAILED  {error}")
