"""Asking for a file to open, or for one to write."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QFileDialog, QWidget

from taktplan.language import tr
from taktplan_desktop.widgets import messages


class SaveTarget(NamedTuple):
    """Where to write, and the file type that was picked."""

    path: Path
    file_type: str


def ask_source(parent: QWidget, title: str, folder: Path, file_type: str) -> Path | None:
    """An existing file, or None for Cancel."""
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setNameFilters([file_type, tr("All files (*)")])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return Path(dialog.selectedFiles()[0]) if messages.run(dialog) else None


def ask_target(
    parent: QWidget, title: str, folder: Path, name: str, suffixes: Mapping[str, str]
) -> SaveTarget | None:
    """A file that may be written, or None for Cancel. `suffixes` has one for each file type."""
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(suffixes))
    dialog.selectFile(re.sub(r'[<>:"/\\|?*]', "_", name) + next(iter(suffixes.values())))
    if not messages.run(dialog):
        return None
    path, file_type = Path(dialog.selectedFiles()[0]), dialog.selectedNameFilter()
    if path.suffix.lower() not in suffixes.values():
        # The "2" of "Line 1.2" is no suffix to swap. Qt has not asked about the longer name.
        path = path.with_name(path.name + suffixes[file_type])
        if path.exists() and not messages.ask_to_replace(parent, path.name):
            return None
    return SaveTarget(path, file_type)
