"""Saves the project, and asks what to do if that fails or the file has changed on disk."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from typing import TypeAlias, TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop
from PySide6.QtWidgets import QWidget

from taktplan.files import save_project
from taktplan.files.project.project_file import SUFFIX, ChangedOnDiskError
from taktplan.files.storage.disk import previous_version
from taktplan.language import tr
from taktplan.model import InputError
from taktplan_desktop.services.preferences import Preferences
from taktplan_desktop.state.document import Document
from taktplan_desktop.widgets import file_dialogs, messages
from taktplan_desktop.widgets.basic import finish_typing

T = TypeVar("T")
_Ways: TypeAlias = dict[str, Callable[[], bool]]

_PROJECTS = {tr("Taktplan projects (*.takt)"): SUFFIX}
_FRAME_SECONDS = 0.03


class Saving:
    """Each method returns whether the work is safe. `revert` opens a file without asking."""

    def __init__(
        self,
        window: QWidget,
        document: Document,
        preferences: Preferences,
        revert: Callable[[Path], None],
    ) -> None:
        self._window, self._document = window, document
        self._preferences, self._revert = preferences, revert

    def may_leave(self) -> bool:
        """Offer to save unsaved work. False if the planner would rather stay."""
        finish_typing(self._window)
        if not self._document.modified:
            return True
        save = messages.ask_to_save(self._window, self._document.title)
        return self.save() if save else save is not None

    def save(self) -> bool:
        """Save to the project's file, or ask for one."""
        path = self._document.path
        return self._save_to(path, self._document.revision) if path else self.save_as()

    def save_as(self, name: str = "") -> bool:
        """Ask for a file, suggesting this name or the project's, and save to it."""
        document = self._document
        folder = document.path.parent if document.path else self._preferences.recent_folder
        name = name or document.title
        target = file_dialogs.ask_target(self._window, tr("Save as"), folder, name, _PROJECTS)
        if target is None:
            return False
        is_own = document.path is not None and document.path.resolve() == target.path.resolve()
        return self._save_to(target.path, document.revision if is_own else None)

    def _save_copy(self) -> bool:
        return self.save_as(tr("{title} copy", title=self._document.title))

    def _save_to(self, path: Path, expected: str | None) -> bool:
        finish_typing(self._window)
        document = self._document
        project, result = document.project, document.latest_result
        try:
            revision = _awaited(partial(save_project, document.to_save(), path, expected=expected))
        except ChangedOnDiskError:
            return self._settle_conflict(path)
        except InputError as error:
            again = partial(self._save_to, path, expected)
            ways: _Ways = {tr("Save as…"): self._save_copy, tr("Try again"): again}
            return self._offer(f"{tr('The plan was not saved.')}\n\n{error}", ways)
        # Meanwhile a search may have found more, or another file may have been opened.
        if document.project is project:
            document.mark_saved(path, revision, result)
        self._preferences.note_recent(path)
        return True

    def _settle_conflict(self, path: Path) -> bool:
        def take_theirs() -> bool:
            self._revert(path)
            return False

        question = tr(
            "Someone else has changed {file} since you opened it.\n\n"
            "Save under another name to keep both versions. If you replace theirs, it stays as "
            "{previous} until the next save. If you open theirs, your changes are lost.",
            file=path.name,
            previous=previous_version(path).name,
        )
        ways: _Ways = {
            tr("Save as…"): self._save_copy,
            tr("Replace theirs"): partial(self._save_to, path, None),
            tr("Open theirs"): take_theirs,
        }
        return self._offer(question, ways)

    def _offer(self, question: str, ways: _Ways) -> bool:
        way = messages.ask(self._window, question, ways)
        return way is not None and way()


def _awaited(work: Callable[[], T]) -> T:
    """Work that must not be cancelled as a task can be. The window repaints, and input waits."""
    with ThreadPoolExecutor(1, "taktplan-save") as thread:
        future = thread.submit(work)
        while not wait([future], _FRAME_SECONDS).done:
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    return future.result()
