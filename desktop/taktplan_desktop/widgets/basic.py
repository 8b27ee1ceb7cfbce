"""Labels, buttons and layouts for every view. They show a planner's text as plain text."""

import html
from collections.abc import Callable

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QAction, QIcon, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from taktplan_desktop.look.icons import icon

Index = QModelIndex | QPersistentModelIndex


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Plain text. The style sheet knows the roles: title, headline, heading, quiet and error."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def picture(name: str, size: int) -> QLabel:
    """An icon on its own."""
    widget = QLabel()
    widget.setPixmap(icon(name).pixmap(size))
    widget.setFixedSize(size, size)
    return widget


def tooltip(heading: str, *lines: str) -> str:
    """Plain lines as a tooltip, which Qt would otherwise search for markup."""
    first, *rest = map(html.escape, (heading, *lines))
    body = "<br>".join([f"<b>{first}</b>", *rest]) if rest else first
    return f"<p style='white-space:pre'>{body}</p>"


def menu_text(text: str) -> str:
    """A planner's text for a menu or button, where & would mark a shortcut."""
    return text.replace("&", "&&")


def own_action(
    owner: QWidget, text: str, picture: str, run: Callable[[], object], *keys: str
) -> QAction:
    """An action of one view, whose keys work only while that view has the focus."""
    action = QAction(icon(picture), text, owner)
    action.setShortcuts([QKeySequence(key) for key in keys])
    action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    action.setToolTip(f"{text} ({keys[0]})" if keys else text)
    action.triggered.connect(lambda: run())
    owner.addAction(action)
    return action


def offers_escape(event: QEvent) -> bool:
    """Whether Qt asks who wants Esc. A widget that accepts gets the key, and no search stops."""
    return (
        isinstance(event, QKeyEvent)
        and event.type() is QEvent.Type.ShortcutOverride
        and event.key() == Qt.Key.Key_Escape
    )


def cell_alignment(*, words: bool) -> Qt.AlignmentFlag:
    """Words stand on the left of their cells, and figures on the right."""
    side = Qt.AlignmentFlag.AlignLeft if words else Qt.AlignmentFlag.AlignRight
    return side | Qt.AlignmentFlag.AlignVCenter


def tool_button(action: QAction, *, with_text: bool = False) -> QToolButton:
    """A flat button for an action."""
    button = QToolButton()
    button.setDefaultAction(action)
    button.setIconSize(QSize(18, 18))
    if with_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def name_box(name: str) -> QComboBox:
    """A list of the planner's own names. One that is too long can be read in the tooltip."""
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setAccessibleName(name)
    box.setMinimumContentsLength(8)
    box.setMaximumWidth(260)
    box.currentTextChanged.connect(lambda text: box.setToolTip(tooltip(text)))
    return box


def row(*parts: QWidget | None, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> QHBoxLayout:
    """Widgets side by side. None is the space that stretches."""
    layout = QHBoxLayout()
    layout.setContentsMargins(*margins)
    layout.setSpacing(4)
    for part in parts:
        layout.addWidget(part) if part else layout.addStretch()
    return layout


def stack(owner: QWidget, *parts: QWidget | QHBoxLayout) -> QVBoxLayout:
    """Fill a widget with parts from top to bottom, without margins."""
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for part in parts:
        layout.addWidget(part) if isinstance(part, QWidget) else layout.addLayout(part)
    return layout


def dress_table(table: QTableView) -> None:
    """Give a table the look that all tables have."""
    table.setFrameShape(QFrame.Shape.NoFrame)
    table.setWordWrap(False)
    table.setCornerButtonEnabled(False)
    table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    table.horizontalHeader().setHighlightSections(False)
    rows = table.verticalHeader()
    rows.setHighlightSections(False)
    rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    rows.setDefaultSectionSize(table.fontMetrics().height() + 10)
    rows.setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)


def finish_typing(window: QWidget) -> None:
    """Commit a half-typed field. Shortcuts and toolbar buttons leave the focus where it is."""
    field = window.focusWidget()
    if isinstance(field, QLineEdit | QAbstractSpinBox):
        field.clearFocus()


class Card(QPushButton):
    """A large button with an icon, a title and a line of explanation."""

    def __init__(self, image: str, title: str, detail: str, run: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setAccessibleName(title)
        self.setAccessibleDescription(detail)
        self.setAutoDefault(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.clicked.connect(lambda: run())
        words = QVBoxLayout()
        words.setSpacing(2)
        words.addWidget(label(title, "heading", wrap=True))
        words.addWidget(label(detail, "quiet", wrap=True), 1, Qt.AlignmentFlag.AlignTop)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(14, 11, 14, 11)
        self._layout.setSpacing(14)
        self._layout.addWidget(picture(image, 30))
        self._layout.addLayout(words, 1)

    def sizeHint(self) -> QSize:
        return self._layout.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._layout.minimumSize()


class EmptyView(QFrame):
    """Stands in for a view that has nothing to show, and says what to do next."""

    def __init__(self, image: str) -> None:
        super().__init__()
        self.setProperty("role", "page")
        self.advice = label("", "quiet", wrap=True)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column = QVBoxLayout(self)
        column.setSpacing(12)
        column.addStretch()
        column.addWidget(picture(image, 56), 0, Qt.AlignmentFlag.AlignCenter)
        column.addWidget(self.advice)
        column.addStretch()


def button_box(buttons: QDialogButtonBox.StandardButton) -> QDialogButtonBox:
    """A dialog's buttons, without the stock icons that Qt adds before the style sheet applies."""
    box = QDialogButtonBox(buttons)
    for button in box.buttons():
        button.setIcon(QIcon())
    return box
