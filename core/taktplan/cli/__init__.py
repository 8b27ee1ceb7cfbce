"""The `taktplan` command."""

import argparse
import errno
import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from taktplan import __version__
from taktplan.cli import (
    check_command,
    convert_command,
    loop_commands,
    release_command,
    self_test,
    shop_commands,
    solve_command,
)
from taktplan.cli.terminal import Exit
from taktplan.language import LANGUAGES, speak, speaking, spoken, tr
from taktplan.model import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code. No error leaves as a traceback."""
    for stream in sys.stdout, sys.stderr:
        # A console in a legacy code page cannot show every name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # The period of loops may have more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    # A large plan is many small values without cycles, which the collector would scan for nothing.
    gc.set_threshold(100_000)
    parsed = _parser().parse_args(arguments)
    with _in_language(parsed.language):
        return _run(parsed)


@contextmanager
def _in_language(code: str) -> Iterator[None]:
    """For the solvers' threads too, which `speaking` alone would not reach."""
    with speaking(""):
        callers = spoken()
        speak(code)
        try:
            yield
        finally:
            speak(callers)


def _run(parsed: argparse.Namespace) -> int:
    try:
        code: int = parsed.run(parsed)
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        return Exit.NO_SCHEDULE
    except Exception as error:
        if _is_closed_pipe(error):
            # The reader has had enough, as with `| head`. Python would complain again on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return Exit.ANSWERED
        words = tr(
            "Taktplan has a fault; please report it with your file: {error}", error=repr(error)
        )
        print(words, file=sys.stderr)
        return Exit.FAULT
    return code


def _is_closed_pipe(error: Exception) -> bool:
    """Windows calls it an invalid argument. Errors with files have become `InputError`s by now."""
    codes = errno.EPIPE, *[errno.EINVAL] * (sys.platform == "win32")
    return isinstance(error, OSError) and error.errno in codes and not error.filename


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="taktplan", description="Design schedules that repeat.")
    parser.add_argument("--version", action="version", version=f"Taktplan {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    questions = check_command, loop_commands, shop_commands
    for module in solve_command, release_command, *questions, convert_command, self_test:
        module.add_commands(commands)
    for each in parser, *commands.choices.values():
        # A command's own default would overrule a language that is given before the command.
        each.add_argument(
            "--language",
            choices=LANGUAGES,
            default=argparse.SUPPRESS,
            help="of answers and errors (default: en)",
        )
    parser.set_defaults(language="en")
    return parser
