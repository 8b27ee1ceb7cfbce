"""The warning about a name that nearly equals another, with the button that merges the two."""

import json
from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton

from taktplan.language import tr
from taktplan.model import InputError, Kind
from taktplan.model.editing import edits
from taktplan.model.editing.near_names import NearName, names_by_use, near_names
from taktplan_desktop.state.workbench import Workbench
from taktplan_desktop.views.editor.sheet_parts import following_resources
from taktplan_desktop.widgets.basic import label, own_action, picture, row, stack

_KEY = "Ctrl+M"
_KEPT_APART = "names-kept-apart"


class NearNameBar(QFrame):
    """Shows one pair at a time, the newest first. Pairs that are kept apart are remembered."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document, self._preferences = bench.document, bench.preferences
        # The plan's names in the order in which they came, so that a new one gives way.
        self._names: dict[str, None] = {}
        self._pair: NearName | None = None
        self.setProperty("role", "notice")
        self._message = label(wrap=True)
        self._message.setMinimumWidth(1)
        merge, keep = QPushButton(tr("Merge")), QPushButton(tr("Keep both"))
        by_key = own_action(self, merge.text(), "", self._merge, _KEY)
        by_key.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        merge.setToolTip(_KEY)
        merge.clicked.connect(self._merge)
        keep.clicked.connect(self._keep_both)
        words = row(picture("warning", 20), self._message, margins=(10, 6, 8, 2))
        words.setSpacing(8)
        stack(self, words, row(None, merge, keep, margins=(10, 0, 8, 6)))
        self.hide()

    def begin(self) -> None:
        """Take the names of another project."""
        self._names = dict.fromkeys(names_by_use(self._document.plan))

    def refresh(self) -> None:
        """Warn of the next pair, or hide."""
        kept_apart = self._preferences.text(_KEPT_APART).splitlines()
        pair = next((each for each in self._pairs() if _entry(each) not in kept_apart), None)
        if pair and pair != self._pair:
            self._message.setText(self._warning(pair))
        self._pair = pair
        self.setVisible(pair is not None)

    def _pairs(self) -> Iterator[NearName]:
        plan, is_shop = self._document.plan, self._document.options.kind is Kind.SHOP
        sorts = (plan.machine_names, plan.operator_names) if is_shop else (plan.resource_names,)
        for names in sorts:
            self._names |= dict.fromkeys(names)
        for names in sorts:
            yield from reversed(near_names(tuple(filter(set(names).__contains__, self._names))))

    def _warning(self, pair: NearName) -> str:
        if pair.typed in self._document.plan.operator_names:
            return tr(
                'Is "{typed}" meant to be "{known}"? They now count as two operators, '
                "who can work at the same time.",
                **pair._asdict(),
            )
        return tr(
            'Is "{typed}" meant to be "{known}"? They now count as two resources, '
            "so no conflict between them is found.",
            **pair._asdict(),
        )

    def _merge(self) -> None:
        if pair := self._pair:
            project = self._document.project
            is_operator = pair.typed in project.plan.operator_names
            rename = edits.rename_operators if is_operator else edits.rename_resources
            try:
                merged = following_resources(project, rename(project.plan, dict([pair])))
            except InputError as error:
                self._message.setText(tr("They cannot be merged. {why}", why=error))
            else:
                self._document.change(tr("Merge names"), merged, renames=True)

    def _keep_both(self) -> None:
        if self._pair:
            entries = [*self._preferences.text(_KEPT_APART).splitlines(), _entry(self._pair)]
            self._preferences.remember(_KEPT_APART, "\n".join(entries))
            self.refresh()


def _entry(pair: NearName) -> str:
    return json.dumps(sorted(pair))
