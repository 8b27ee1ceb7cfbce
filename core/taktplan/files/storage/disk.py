"""Reading and writing whole files, so that no failure leaves half of one."""

import errno
import hashlib
import os
import re
import secrets
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from taktplan.files.storage.access_rights import copy_rights
from taktplan.language import tr
from taktplan.model import InputError, limits

# On Windows, a virus scanner or an indexer often holds a file for a moment.
_PAUSES = (0.02, 0.05, 0.1, 0.2)
_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_STAGED_NAME = re.compile(r"\.taktplan-[0-9a-f]{12}\.tmp")
# No save is still running after so long, on whichever computer.
_ABANDONED_SECONDS = 24 * 3600


def read_bytes(path: Path) -> bytes:
    """The content of a file within the size limit."""
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises for a name that is too long.
        raise InputError(tr("{path}: this is a folder. Choose a file in it.", path=path))
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            tr("{path}: there is no such file. Check its name and folder.", path=path)
        ) from None
    except OSError as error:
        raise InputError(
            tr(
                "{path}: the file cannot be read ({cause}). "
                "Close it in other programs, and check that you may open it.",
                path=path,
                cause=error.strerror,
            )
        ) from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(
            tr(
                "{path}: the file is larger than the limit of {limit} MB.",
                path=path,
                limit=limits.FILE_BYTES // 10**6,
            )
        )
    return content


def revision(content: bytes) -> str:
    """A digest of the content. File dates will not do: copying and network shares alter them."""
    return hashlib.sha256(content).hexdigest()


def revision_of(path: Path) -> str | None:
    """The revision of a file as it is now, or None if it cannot be read."""
    try:
        return revision(read_bytes(path))
    except InputError:
        return None


def previous_version(path: Path) -> Path:
    """Where a save keeps what it replaces."""
    return path.with_name(f"{path.name}.bak")


def require_writable(path: Path) -> None:
    """Refuse a place where a file plainly cannot be written."""
    with _explained(path):
        if path.is_dir():
            raise InputError(tr("{path}: this is a folder. Add a file name.", path=path))
        if not path.parent.is_dir():
            raise InputError(
                tr(
                    "{path}: there is no folder {folder}. Create it first.",
                    path=path,
                    folder=path.parent,
                )
            )
        if not os.access(path.parent, os.W_OK):
            raise InputError(
                tr("{path}: the folder is read-only. Save in another folder.", path=path)
            )
        if not path.exists():
            return
        if not path.is_file():
            raise InputError(
                tr("{path}: this is not an ordinary file. Save under another name.", path=path)
            )
        # Replacing needs no right to the file itself, so its protection must be honoured here.
        if not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
            raise InputError(
                tr("{path}: the file is read-only. Save under another name.", path=path)
            )


def write_bytes(path: Path, content: bytes, *, keep_previous: bool = False) -> None:
    """Write a file. Whenever this fails or is killed, the path holds the old file or the new."""
    require_writable(path)
    with _explained(path):
        target = path.resolve()  # A link stays a link.
        with _staged(content, target) as staged:
            _clear_abandoned(staged)
            if keep_previous and target.exists() and (old := target.read_bytes()) != content:
                with _staged(old, target) as copy:
                    _replace(copy, previous_version(target))
            _replace(staged, target)
        _flush_folder(target.parent)


@contextmanager
def _staged(content: bytes, target: Path) -> Iterator[Path]:
    """A temporary file beside the target, with its access rights, safely on the disk."""
    staged = target.with_name(f".taktplan-{secrets.token_hex(6)}.tmp")
    try:
        with staged.open("xb") as file:
            copy_rights(target, file)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield staged
    finally:
        with suppress(OSError):
            staged.unlink()


def _clear_abandoned(staged: Path) -> None:
    """Delete what killed saves have left beside this new file."""
    with suppress(OSError):
        now = staged.stat().st_mtime  # By the share's clock, since this computer's may be wrong.
        for name in filter(_STAGED_NAME.fullmatch, os.listdir(staged.parent)):  # noqa: PTH208
            with suppress(OSError):
                found = staged.with_name(name).lstat()
                if stat.S_ISREG(found.st_mode) and now - found.st_mtime > _ABANDONED_SECONDS:
                    staged.with_name(name).unlink()


def _replace(staged: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            staged.replace(target)
            return
        time.sleep(pause)
    staged.replace(target)


def _flush_folder(folder: Path) -> None:
    """Make the new name survive a power cut, where the system lets a folder be opened."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        unchanged = tr("{path}: not saved, and nothing was changed.", path=path)
        raise InputError(f"{unchanged} {_advice(error)}") from None


def _advice(error: OSError) -> str:
    if error.errno in _FULL:
        return tr("The disk is full. Free some space, or save on another disk.")
    if error.errno == errno.EROFS:
        return tr("The disk is read-only. Save on another disk.")
    if isinstance(error, PermissionError):
        return tr(
            "The file is locked or protected. Close it in other programs, or use another name."
        )
    return tr(
        "The system says: {cause}. Try another name or folder.", cause=error.strerror or error
    )
