"""What every step of a build needs to know."""

import runpy
from pathlib import Path

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
PINS = PACKAGING / "constraints.txt"
SOURCES = (ROOT / "core", ROOT / "desktop", ROOT / "resources")
LOGO = ROOT / "resources" / "taktplan_resources" / "icons" / "taktplan.svg"
VERSION: str = runpy.run_path(str(ROOT / "core" / "taktplan" / "__init__.py"))["__version__"]

CONSOLE, WINDOWED = "taktplan", "taktplan-desktop"
# The folder beside the two programs that holds everything else.
LIBRARIES = "_internal"


class BuildError(Exception):
    """The build cannot go on. The message says what to install or change."""


def version_numbers() -> tuple[int, ...]:
    """The four numbers that Windows wants of a version."""
    return (*(int(part) for part in VERSION.split(".") if part.isdigit()), 0, 0, 0)[:4]
