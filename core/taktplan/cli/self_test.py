"""`taktplan self-test`: check that an installation works."""

import argparse
import platform
import tempfile
from collections.abc import Callable
from pathlib import Path

from taktplan import __version__
from taktplan.cli.arguments import Commands
from taktplan.cli.self_test_checks import CHECKS, UnsoundError
from taktplan.cli.terminal import Exit
from taktplan.language import template, tr, tr_count

_INSTALL_AGAIN = template(
    "Install Taktplan again, and see that no virus scanner removes its files."
)


def add_commands(commands: Commands) -> None:
    """Add `self-test`."""
    about = _self_test.__doc__
    commands.add_parser("self-test", help=about, description=about).set_defaults(run=_self_test)


def _self_test(_: argparse.Namespace) -> Exit:
    """Try every part of this installation, and say what is wrong with it."""
    print(f"Taktplan {__version__}, Python {platform.python_version()}, {platform.platform()}")
    failed = 0
    for words, check in CHECKS.items():
        title, complaint = tr(words), _complaint(check)
        failed += bool(complaint)
        print(f"FAILED  {title}: {complaint}" if complaint else f"ok      {title}", flush=True)
    if failed:
        print(
            tr_count(
                "{failed} of {count} check failed.",
                "{failed} of {count} checks failed.",
                len(CHECKS),
                failed=failed,
            )
        )
        return Exit.FAULT
    print(tr("This installation works."))
    return Exit.ANSWERED


def _complaint(check: Callable[[Path], None]) -> str:
    try:
        with tempfile.TemporaryDirectory(prefix="taktplan-", ignore_cleanup_errors=True) as folder:
            check(Path(folder))
    except UnsoundError as error:
        return str(error)
    except ImportError as error:
        cause = tr("a part of the program does not load ({error}).", error=error)
        return f"{cause} {tr(_INSTALL_AGAIN)}"
    except Exception as error:
        return f"{str(error).rstrip('.') or repr(error)}. {tr(_INSTALL_AGAIN)}"
    return ""
