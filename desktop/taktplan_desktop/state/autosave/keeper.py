"""Saves a copy of unsaved work in the background, and offers to recover it after a crash."""

import os
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from taktplan.language import date_text, tr
from taktplan.model import Project
from taktplan_desktop.services.tasks import Job, Tasks
from taktplan_desktop.state.autosave.copies import Copy, Origin, copies_in, origin_of
from taktplan_desktop.state.document import Document
from taktplan_desktop.state.opening import Opened
from taktplan_desktop.state.project_files import ProjectFiles
from taktplan_desktop.widgets import messages

LANE = "autosave"
DELAY_MS = 3000
# Another computer cannot see whether a window lives, so each keeps its lock's date fresh.
RENEWAL_MS = 60_000
STALE_MS = 60 * RENEWAL_MS


class Autosave(QObject):
    """A window locks its copy for as long as it lives, so only a crash leaves one unlocked.

    Writing and removing share one lane, which keeps them in order.
    """

    noticed = Signal(str)

    def __init__(
        self,
        window: QWidget,
        document: Document,
        tasks: Tasks,
        project_files: ProjectFiles,
        folder: Path,
    ) -> None:
        super().__init__(document)
        self._window, self._document, self._tasks, self._project_files = (
            window,
            document,
            tasks,
            project_files,
        )
        self._folder, self._copy = folder, Copy.new_in(folder)
        self._lock = _lock_of(self._copy)
        # Recovered copies, which stay until this window's own has taken their place.
        self._inherited: dict[Copy, QLockFile] = {}
        self._sent: tuple[Project, Origin] | None = None
        self._has_warned = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._write)
        self._renewal = QTimer(self)
        self._renewal.timeout.connect(self._renew_lock)
        self._renewal.start(RENEWAL_MS)
        document.changed.connect(self._follow_document)

    def offer_recovery(self) -> bool:
        """Ask about each copy that no window looks after. True if one is being recovered."""
        self._clear_spare_locks()
        for changed, copy in copies_in(self._folder):
            lock = _lock_of(copy)
            if not (_take(lock) and copy.path.exists()):
                continue
            recover = self._ask(copy, changed)
            if recover:
                refused = partial(messages.tell, self._window, tr("The work was not recovered."))
                self._project_files.load(copy.read, partial(self._inherit, copy, lock), refused)
                return True
            if recover is not None:
                copy.remove()
            lock.unlock()
        return False

    def close(self) -> None:
        """Leave nothing behind. The tasks must have been closed first."""
        self._timer.stop()
        self._renewal.stop()
        for copy, lock in (self._inherited | {self._copy: self._lock}).items():
            copy.remove()
            lock.unlock()

    def _clear_spare_locks(self) -> None:
        """A window that was killed with nothing unsaved leaves a lock without a copy."""
        for path in self._folder.glob("*.lock"):
            copy = Copy(path.with_suffix(self._copy.path.suffix))
            if not copy.path.exists() and (lock := _lock_of(copy)).tryLock(0):
                lock.unlock()

    def _ask(self, copy: Copy, changed: datetime) -> bool | None:
        question = tr(
            'Taktplan was not closed properly, and "{title}" had unsaved changes.\n\n'
            "A copy from {changed} can be recovered. "
            "No file of yours is changed until you save.",
            title=copy.origin().title or tr("New plan"),
            changed=date_text(changed),
        )
        answers = {tr("Recover"): True, tr("Discard"): False}
        return messages.ask(self._window, question, answers, way_out=tr("Ask me next time"))

    def _inherit(self, copy: Copy, lock: QLockFile, opened: Opened) -> None:
        if self._project_files.take(opened):
            self._inherited[copy] = lock
            self._sent = None
            self._write()
        else:
            lock.unlock()

    def _follow_document(self) -> None:
        if not self._document.modified:
            self._remove()
        elif not self._timer.isActive():  # Not restarted, or steady typing would put it off.
            self._timer.start(DELAY_MS)

    def _write(self) -> None:
        document = self._document
        work = document.to_save(), origin_of(document.title, document.path, document.revision)
        if work == self._sent:
            return
        if not self._has_lock():
            self._warn(tr("{folder} cannot be written to.", folder=self._folder))
            return
        self._sent = work
        own, inherited = self._copy, tuple(self._inherited)

        def write(_: Job) -> None:
            own.write(*work)
            _remove_all(inherited)

        self._tasks.start(LANE, write, done=self._written, refused=self._warn)

    def _remove(self) -> None:
        self._timer.stop()
        if self._sent or self._inherited:
            self._sent = None
            copies = self._copy, *self._inherited
            self._tasks.start(LANE, lambda _: _remove_all(copies), done=self._written)

    def _has_lock(self) -> bool:
        if not self._lock.isLocked():
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)
        return self._lock.isLocked()

    def _renew_lock(self) -> None:
        if not self._lock.isLocked():
            return
        try:
            os.utime(self._copy.lock_path)
        except FileNotFoundError:
            # While this computer slept, another took the window for gone, and maybe its copy.
            self._lock.unlock()
            if self._document.modified:
                self._sent = None
                self._write()
        except OSError:
            pass  # The share is away, which the next copy will report.

    def _written(self, _: object) -> None:
        self._has_warned = False
        while self._inherited:
            self._inherited.popitem()[1].unlock()

    def _warn(self, why: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            self.noticed.emit(tr("Autosave is not working, so save often. {why}", why=why))


def _remove_all(copies: tuple[Copy, ...]) -> None:
    for copy in copies:
        copy.remove()


def _lock_of(copy: Copy) -> QLockFile:
    lock = QLockFile(str(copy.lock_path))
    lock.setStaleLockTime(STALE_MS)
    return lock


def _take(lock: QLockFile) -> bool:
    """Lock what no window holds. The system guards a live one's lock, whatever its age or text."""
    if lock.tryLock(0):
        return True
    # A power cut can leave a lock without its text.
    has_owner = _owner_of(lock).isdigit()
    return not has_owner and lock.removeStaleLockFile() and lock.tryLock(0)


def _owner_of(lock: QLockFile) -> bytes:
    """The process number with which a whole lock begins."""
    try:
        return Path(lock.fileName()).read_bytes().partition(b"\n")[0]
    except OSError:
        return b""
