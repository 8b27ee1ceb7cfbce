"""What the trials of the installers share."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from subprocess import SubprocessError

from product import BuildError

_MARK = "made-by-a-trial"


class TrialError(Exception):
    """An installer does not do what it must."""


def require(holds: object, claim: str, evidence: object = "") -> None:
    """Report a claim that holds, or end the trial."""
    if not holds:
        raise TrialError(f"{claim}\n{evidence}".strip())
    print(f"ok      {claim}", flush=True)


def claim_folder(work: Path) -> None:
    """Things in this folder get deleted, so it must be a trial's own."""
    work.mkdir(parents=True, exist_ok=True)
    if work.stat().st_uid != os.geteuid() or (any(work.iterdir()) and not (work / _MARK).exists()):
        raise TrialError(f"{work} is not this trial's folder. Name a new one with --work.")
    (work / _MARK).touch()


def conclude(trial: Callable[[], object]) -> None:
    """Run a trial, and exit with the reason if it fails."""
    try:
        trial()
    except (TrialError, BuildError, SubprocessError, OSError) as error:
        sys.exit(f"FAILED  {error}")
