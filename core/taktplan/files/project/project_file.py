"""The .takt project file."""

import re
from os import PathLike
from pathlib import Path

import msgspec

from taktplan.files.project import records
from taktplan.files.project.from_records import project_from
from taktplan.files.project.to_records import project_record
from taktplan.files.storage import disk
from taktplan.files.storage.encodings import decode
from taktplan.language import template, tr, tr_count
from taktplan.model import InputError, Project, limits
from taktplan.model.validation.type_checks import checked

SUFFIX = ".takt"

# What msgspec most often finds wrong. Its other messages stay English.
_CAUSES = {
    'Expected "(?P<wanted>.*)", got "(?P<found>.*)"': template(
        'Expected "{wanted}", got "{found}".'
    ),
    'Object missing required field "(?P<key>.*)"': template(
        'Object missing required field "{key}".'
    ),
    'Object contains unknown field "(?P<key>.*)"': template(
        'Object contains unknown field "{key}".'
    ),
    "Invalid enum value (?P<value>.*)": template("Invalid enum value {value}."),
    "invalid character": template("invalid character."),
}


class ChangedOnDiskError(InputError):
    """Someone else has changed the file since it was opened or last saved."""


@checked
def save_project(
    project: Project,
    path: str | PathLike[str],
    *,
    expected: str | None = None,
    keep_previous: bool = True,
) -> str:
    """Save the project whole or not at all, and return the file's new revision.

    The file that is replaced stays beside it, with ".bak" added to its name. If its revision is
    not the `expected` one, nothing is written.
    """
    path, content = Path(path), project_text(project).encode()
    if len(content) > limits.FILE_BYTES:
        raise InputError(
            tr(
                "{path}: not saved, as it would pass the limit of {limit} MB and never open again. "
                "Remove some of the kept schedules.",
                path=path,
                limit=limits.FILE_BYTES // 10**6,
            )
        )
    if expected is not None and disk.revision_of(path) not in (expected, None):
        raise ChangedOnDiskError(
            tr(
                "{path}: someone else has changed this file since you opened it. "
                "Save under another name to keep both versions.",
                path=path,
            )
        )
    disk.write_bytes(path, content, keep_previous=keep_previous)
    return disk.revision(content)


def require_writable_project(path: Path) -> None:
    """Refuse a path where saving would fail, or would replace something other than a project."""
    disk.require_writable(path)
    if not path.exists() or not (content := disk.read_bytes(path)):
        return
    try:
        _require_known_version(decode(content).text, path)
    except (InputError, ValueError, RecursionError, msgspec.DecodeError):
        raise InputError(
            tr(
                "{path}: this file is not a project that this Taktplan can read, so it will not be "
                "overwritten. Choose a new name that ends in {suffix}.",
                path=path,
                suffix=SUFFIX,
            )
        ) from None


def project_text(project: Project) -> str:
    """The project as JSON with a step on each line, which people can read and compare."""
    return _laid_out(msgspec.to_builtins(project_record(project)), "") + "\n"


def is_project(text: str) -> bool:
    """Whether a text sets out to be a project, even if it is damaged further on."""
    return bool(re.match(r'\s*\{\s*("|\}|$)', text) or '"format": "taktplan"' in text[:500])


def parse_project(text: str, path: Path, default_name: str) -> Project:
    """The project in this text. `path` is for messages."""
    try:
        _require_known_version(text, path)
        record = msgspec.json.decode(text, type=records.Project)
    except (msgspec.DecodeError, RecursionError) as error:
        raise _damaged(path, _place_and_cause(error, text)) from None
    _require_size(record, path)
    try:
        return project_from(record, default_name)
    except InputError as error:
        raise _damaged(path, str(error)) from None


def _require_size(record: records.Project, path: Path) -> None:
    """The model checks this too, but only once every step has been made."""
    schedules = [each for each in (*record.schedules, record.release) if each]
    plans = [record.plan, *(schedule.plan for schedule in schedules if schedule.plan)]
    if any(len(plan.changeovers) > limits.CHANGEOVERS for plan in plans):
        raise InputError(
            tr_count(
                "{path}: the project has more than the limit of {count} changeover.",
                "{path}: the project has more than the limit of {count} changeovers.",
                limits.CHANGEOVERS,
                path=path,
            )
        )
    owners: list[records.Plan | records.Schedule | records.Release] = [*plans, *schedules]
    for owner in owners:
        steps = sum(len(route.steps) for route in owner.routes)
        if len(owner.routes) > limits.ROUTES:
            raise InputError(
                tr_count(
                    "{path}: the project has more than the limit of {count} route.",
                    "{path}: the project has more than the limit of {count} routes.",
                    limits.ROUTES,
                    path=path,
                )
            )
        if steps > limits.STEPS:
            raise InputError(
                tr_count(
                    "{path}: the project has more than the limit of {count} step.",
                    "{path}: the project has more than the limit of {count} steps.",
                    limits.STEPS,
                    path=path,
                )
            )


def _laid_out(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, list) and value:
        lines, brackets = [_laid_out(item, inner) for item in value], "[]"
    elif isinstance(value, dict) and any(isinstance(item, list | dict) for item in value.values()):
        if "resource" in value:  # A step with a window or alternatives is still one line.
            return _one_line(value)
        lines, brackets = [f'"{key}": {_laid_out(v, inner)}' for key, v in value.items()], "{}"
    else:
        return _one_line(value)
    body = ",\n".join(inner + line for line in lines)
    return f"{brackets[0]}\n{body}\n{indent}{brackets[1]}"


def _one_line(value: object) -> str:
    return msgspec.json.format(msgspec.json.encode(value), indent=0).decode()


def _require_known_version(text: str, path: Path) -> None:
    header = msgspec.json.decode(text, type=records.Header)
    if header.format != records.FORMAT or header.version < 1:
        raise InputError(
            tr("{path}: this is JSON, but not a Taktplan project. Choose another file.", path=path)
        )
    if header.version > records.VERSION:
        raise InputError(
            tr(
                "{path}: a newer Taktplan saved this project, in format version {version}. "
                "This one reads up to version {known}. Update Taktplan to open it.",
                path=path,
                version=header.version,
                known=records.VERSION,
            )
        )


def _damaged(path: Path, place_and_cause: str) -> InputError:
    previous = disk.previous_version(path)
    advice = (
        tr(
            "The project is damaged: mend it in a text editor, or open the previous version, "
            "{file}.",
            file=previous.name,
        )
        if previous.exists()
        else tr("The project is damaged: mend it in a text editor, or use a copy.")
    )
    return InputError(f"{path}, {place_and_cause} {advice}")


def _place_and_cause(error: Exception, text: str) -> str:
    """msgspec's message, with a line or a place counted from 1 instead of an offset or a path."""
    message = str(error).replace("`", '"')
    if isinstance(error, RecursionError):
        return tr("line 1: the brackets are nested too deeply.")
    if isinstance(error, msgspec.ValidationError):
        cause, _, way = message.partition(' - at "$')
        way = re.sub(r"s\[(\d+)\]", lambda index: f" {int(index[1]) + 1}", way.strip('."'))
        return f"{way.replace('.', ', ') or tr('top level')}: {_translated(cause)}"
    if match := re.fullmatch(r"JSON is malformed: (.*) \(byte (\d+)\)", message):
        line = text.encode()[: int(match[2])].count(b"\n") + 1
        return f"{tr('line {number}', number=line)}: {_translated(match[1])}"
    line = text.count("\n") + 1
    return tr("line {line}: the file ends too early.", line=line)


def _translated(cause: str) -> str:
    for pattern, text in _CAUSES.items():
        if match := re.fullmatch(pattern, cause):
            return tr(text, **match.groupdict())
    return f"{cause}."
