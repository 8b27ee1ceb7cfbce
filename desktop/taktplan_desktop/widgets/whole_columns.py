"""The base of tables whose right edge never cuts through a figure."""

from PySide6.QtWidgets import QTableView

from taktplan_desktop.widgets.basic import dress_table


class WholeColumnsTable(QTableView):
    """It scrolls column by column, and sizes those in view so that they fill its width."""

    def __init__(self) -> None:
        super().__init__()
        dress_table(self)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        for bar in self.horizontalScrollBar(), self.verticalScrollBar():
            bar.valueChanged.connect(self._follow_scrolling)

    def updateGeometries(self) -> None:
        if self.model():
            self._fit()
        super().updateGeometries()

    def _fit(self) -> None:
        """Size the columns in view, with `column_widths.widths`."""
        raise NotImplementedError

    def _follow_scrolling(self) -> None:
        self.updateGeometries()
        # Qt has scrolled by the sizes that were.
        self.horizontalHeader().setOffsetToSectionPosition(self.horizontalScrollBar().value())
        self.verticalHeader().setOffsetToSectionPosition(self.verticalScrollBar().value())
        self.viewport().update()
