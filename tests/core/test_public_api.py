"""Programs written against a release keep working: names and arguments are only ever added.

To list a deliberate addition, run `python -m tests.core.test_public_api` and commit the file.
"""

import argparse
import dataclasses
import enum
import inspect
from importlib import import_module
from pathlib import Path

from taktplan.cli import _parser

PROMISED = Path(__file__).with_name("public_api.txt")


def arguments(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else position
        need = "required" if parameter.default is parameter.empty else "optional"
        yield f"{name}({parameter.name}) {place} {need}"


def members(name, thing):
    yield name
    if isinstance(thing, enum.EnumType):
        yield from (f"{name}.{member.name} = {member.value!r}" for member in thing)
    elif inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
        yield from arguments(name, thing)
    if inspect.isclass(thing) and not isinstance(thing, enum.EnumType):
        ours = (base for base in thing.__mro__ if base.__module__.startswith("taktplan."))
        inherited = (member for base in ours for member in vars(base))
        yield from (f"{name}.{member}" for member in inherited if not member.startswith("_"))


def public_api():
    for package in "model", "check", "solve", "files":
        module = import_module(f"taktplan.{package}")
        for name in module.__all__:
            yield from members(f"{package}.{name}", getattr(module, name))
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        flags = (flag for action in parser._actions for flag in action.option_strings)
        yield f"taktplan {command}"
        yield from (f"taktplan {command} {flag}" for flag in flags if flag not in ("-h", "--help"))


def test_the_public_api_is_the_promised_one():
    assert set(public_api()) == set(PROMISED.read_text("utf-8").splitlines())


def test_the_manuals_example_runs(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs" / "python-api.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    for example in manual.split("```python")[1:]:
        exec(example.split("```")[0], {})
    assert (tmp_path / "gears.takt").exists()


if __name__ == "__main__":
    # Promises are added and never taken back, so a break goes on failing the test.
    promises = {*public_api(), *PROMISED.read_text("utf-8").splitlines()}
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(promises)), "utf-8")
