"""Finds the texts of a window that cannot be read in full."""

import html
import re
from itertools import combinations, product
from unittest.mock import patch

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFontMetrics, QFontMetricsF, QPainter
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLabel,
    QLineEdit,
    QListView,
    QScrollArea,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionComboBox,
    QStyleOptionFrame,
    QStyleOptionHeader,
    QStyleOptionViewItem,
    QTabBar,
    QTableView,
    QToolButton,
    QWidget,
)

# What a task bar and a title bar take of a screen's height.
BARS = 68

_DOTS = "\N{HORIZONTAL ELLIPSIS}"
_OVERFLOW_BUTTONS = "qt_toolbar_ext_button", "qt_menubar_ext_button"
_Role = Qt.ItemDataRole
_WRAP = int(Qt.TextFlag.TextWordWrap)


def cut_texts(window, names=()):
    """A line for each fault. Only the planner's `names` may be cut, and only with a tooltip."""
    found = list(_window(window))
    for widget in window.findChildren(QWidget):
        if widget.isVisible() and widget.window() is window:
            found += [
                f"{_title(widget)}: {text!r} {fault}"
                for text, fault, tip in _faults(widget)
                if not (text in names and text in html.unescape(tip or ""))
            ]
    return list(dict.fromkeys(found))


def _title(widget):
    """The widget's name or class, and the class of ours that holds it."""
    owner = widget.parentWidget()
    while owner.parentWidget() and not type(owner).__module__.startswith("taktplan"):
        owner = owner.parentWidget()
    return f"{widget.accessibleName() or type(widget).__name__} in {type(owner).__name__}"


def _window(window):
    screen = window.screen().geometry()
    if window.width() > screen.width() or window.height() > screen.height() - BARS:
        yield f"{type(window).__name__}: {window.size().toTuple()} is larger than the screen allows"
    elif not screen.contains(window.geometry()):
        yield f"{type(window).__name__}: lies partly off the screen"


def _faults(widget):
    """Each as the text, what is wrong with it, and the tooltip that might make up for that."""
    if widget.objectName() in _OVERFLOW_BUTTONS:
        yield "", "hides what does not fit", ""
    elif isinstance(widget, QHeaderView):
        yield from _header(widget)
    elif isinstance(widget, QTableView | QListView):
        # The files on this computer are no text of ours.
        if not isinstance(widget.window(), QFileDialog):
            yield from _cells(widget)
    elif _paints_itself(widget):
        yield from _painted(widget)
    else:
        for text, lacking in _lacking(widget):
            if lacking > 0:
                yield text, f"lacks {lacking} px", widget.toolTip()
            elif _sticks_out(widget):
                yield text, "sticks out of its pane", ""
            elif _is_covered(widget):
                yield text, "overlaps its neighbour", ""


def _lacking(widget):
    """Each of a simple widget's texts, with the pixels that it lacks."""
    width = widget.fontMetrics().horizontalAdvance
    if isinstance(widget, QLabel) and widget.text():
        yield _label(widget)
    elif isinstance(widget, QAbstractButton) and _shows_text(widget):
        yield widget.text(), _excess(widget.sizeHint(), widget.size())
    elif isinstance(widget, QTabBar):
        titles = (widget.tabText(n) for n in range(widget.count()) if widget.isTabVisible(n))
        yield " | ".join(titles), _excess(widget.sizeHint(), widget.size())
    elif isinstance(widget, QComboBox) and not widget.isEditable():
        widget.initStyleOption(option := QStyleOptionComboBox())
        control, part = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        room = widget.style().subControlRect(control, option, part, widget).width() - 2
        for n in range(widget.count()):
            icon = 0 if widget.itemIcon(n).isNull() else widget.iconSize().width() + 4
            yield widget.itemText(n), width(widget.itemText(n)) + icon - room
    elif isinstance(widget, QLineEdit):
        widget.initStyleOption(option := QStyleOptionFrame())
        inside = widget.style().subElementRect(
            QStyle.SubElement.SE_LineEditContents, option, widget
        )
        room = inside.marginsRemoved(widget.textMargins()).width() - 4
        # The cursor leads through typed words, but half a number reads as another.
        number = "" if re.search(r"[^\W\d]{4}", widget.text()) else widget.text()
        yield from ((t, width(t) - room) for t in (widget.placeholderText(), number) if t)


def _label(label):
    text, metrics = label.text(), label.fontMetrics()
    if _DOTS in text and (whole := _before_eliding(label)):
        return whole, metrics.horizontalAdvance(whole) - metrics.horizontalAdvance(text)
    if not label.wordWrap():
        return text, _excess(label.sizeHint(), label.size())
    room = label.contentsRect().width()
    plain = label.textFormat() is Qt.TextFormat.PlainText
    widest = metrics.boundingRect(0, 0, room, 0, _WRAP, text).width() if plain else 0
    return text, max(widest - room, label.heightForWidth(label.width()) - label.height())


def _before_eliding(label):
    """The whole text, if the tooltip of the label or its parent shows that it was longer."""
    tip = html.unescape(re.sub("<[^>]*>", "", label.toolTip() or label.parentWidget().toolTip()))
    head, _, tail = label.text().partition(_DOTS)
    return tip if tip.startswith(head) and tip.endswith(tail) else ""


def _shows_text(button):
    icon_only = (
        isinstance(button, QToolButton)
        and button.toolButtonStyle() is Qt.ToolButtonStyle.ToolButtonIconOnly
        and not button.icon().isNull()
    )
    return button.text() and not icon_only


def _excess(needed, given):
    return max(needed.width() - given.width(), needed.height() - given.height())


def _sticks_out(widget):
    """Whether a parent hides part of it. A page may scroll up and down, but not sideways."""
    box, scrolls = widget.rect(), False
    while not widget.isWindow():
        box.translate(widget.pos())
        widget = widget.parentWidget()
        scrolls |= isinstance(widget.parentWidget(), QScrollArea | QAbstractItemView)
        if box.left() < 0 or box.right() >= widget.width():
            return True
        if not scrolls and (box.top() < 0 or box.bottom() >= widget.height()):
            return True
    return False


def _is_covered(widget):
    """A layout that is short of room lays its widgets over each other."""
    parent = widget.parentWidget()
    others = (w for w in parent.children() if isinstance(w, QWidget) and w is not widget)
    boxes = (w.geometry() for w in others if w.isVisible() and not w.isWindow())
    return parent.layout() and any(
        widget.geometry().adjusted(2, 2, -2, -2).intersects(b) for b in boxes
    )


def _header(header):
    way, model, view = header.orientation(), header.model(), header.viewport().rect()
    if isinstance(header.window(), QFileDialog):
        return
    for n in range(header.count()):
        at, size = header.sectionViewportPosition(n), header.sectionSize(n)
        across = way is Qt.Orientation.Horizontal
        option = QStyleOptionHeader()
        option.initFrom(header)
        option.orientation = way
        option.rect = (
            QRect(at, 0, size, view.height()) if across else QRect(0, at, view.width(), size)
        )
        text = model.headerData(n, way)
        if text and size and view.intersects(option.rect):
            room = header.style().subElementRect(QStyle.SubElement.SE_HeaderLabel, option, header)
            align = model.headerData(n, way, _Role.TextAlignmentRole) or header.defaultAlignment()
            if fault := _fault(str(text), header.fontMetrics(), room, int(align), view):
                yield str(text), fault, model.headerData(n, way, _Role.ToolTipRole)


def _cells(table):
    """The cells in view, at both ends of a table that scrolls."""
    bars = table.horizontalScrollBar(), table.verticalScrollBar()
    before = [bar.value() for bar in bars]
    yield from _cells_in_view(table)
    if any(bar.value() < bar.maximum() for bar in bars):
        for bar in bars:
            bar.setValue(bar.maximum())
        yield from _cells_in_view(table)
        for bar, value in zip(bars, before, strict=True):
            bar.setValue(value)


def _cells_in_view(table):
    model, style, view = table.model(), table.style(), table.viewport().rect()
    columns = model.columnCount() if isinstance(table, QTableView) else 1
    margin = style.pixelMetric(QStyle.PixelMetric.PM_FocusFrameHMargin, None, table) + 1
    delegate = QStyledItemDelegate()
    rows = range(model.rowCount())
    if isinstance(table, QTableView):
        rows = rows[max(0, table.rowAt(0)) : table.rowAt(view.bottom()) + 1 or None]
    for row, column in product(rows, range(columns)):
        index = model.index(row, column)
        if view.intersects(cell := table.visualRect(index)) and index.data():
            table.initViewItemOption(option := QStyleOptionViewItem())
            delegate.initStyleOption(option, index)
            option.rect = cell
            room = style.subElementRect(QStyle.SubElement.SE_ItemViewItemText, option, table)
            flags = int(option.displayAlignment) | _WRAP * table.wordWrap()
            text, room = str(index.data()), room.adjusted(margin, 0, -margin, 0)
            if fault := _fault(text, QFontMetrics(option.font), room, flags, view):
                yield text, fault, index.data(_Role.ToolTipRole)


def _fault(text, metrics, room, flags, view):
    ink = metrics.boundingRect(room, flags, text)
    # The box round a text is rounded up.
    if (lacking := _excess(ink.size() - QSize(1, 1), room.size())) > 0:
        return f"lacks {lacking} px"
    if ink.left() < -1 < ink.right() or ink.left() < view.width() < ink.right():
        return "is cut by the table's edge"
    return ""


def _paints_itself(widget):
    ours = (kind for kind in type(widget).__mro__ if kind.__module__.startswith("taktplan"))
    return any({"paintEvent", "drawBackground"} & set(vars(kind)) for kind in ours)


def _watch_painting(widget):
    """Where each text lies, and those cut by their boxes. One under a clip may scroll away."""
    drawn, cut, draw = [], [], QPainter.drawText

    def watch(painter, place, *rest):
        text, metrics = rest[-1], QFontMetricsF(painter.font())
        if isinstance(place, QPointF | QPoint):
            ink = metrics.tightBoundingRect(text).translated(place)
        else:
            flags = int(rest[0]) if len(rest) > 1 else _WRAP
            ink = metrics.boundingRect(QRectF(place), flags, text).adjusted(1, 2, -1, -2)
            if not (flags & Qt.TextFlag.TextDontClip or QRectF(place).contains(ink)):
                cut.append(text)
        if text and not painter.hasClipping():
            drawn.append((text, painter.transform().mapRect(ink)))
        draw(painter, place, *rest)

    getattr(widget, "redraw", widget.update)()
    with patch.object(QPainter, "drawText", watch):
        widget.grab()
    return drawn, cut


def _painted(widget):
    drawn, cut = _watch_painting(widget)
    for text in filter(None, cut):
        yield text, "is cut by its box", ""
    for text, ink in drawn:
        if not QRectF(widget.rect()).contains(ink):
            yield text, "is cut by the edge", ""
        if _DOTS in text and not re.search(r"[^\W\d]", text) and "," not in text:
            yield text, "is a number cut short", ""
    for (text, ink), (other, its_ink) in combinations(drawn, 2):
        if ink.intersects(its_ink):
            yield text, f"overlaps {other!r}", ""
