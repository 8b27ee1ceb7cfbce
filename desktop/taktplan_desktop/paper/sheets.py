"""From a result to its pages."""

from collections.abc import Callable, Iterator
from itertools import islice

from taktplan.model import InputError, limits
from taktplan.model.page_setup import Sheet
from taktplan_desktop.language import tr
from taktplan_desktop.paper import cards, chart, route_map, stations
from taktplan_desktop.paper.page import Booklet, Page, Printout

_PAGES: dict[Sheet, Callable[[Printout], Iterator[Page]]] = {
    Sheet.CHART: chart.pages,
    Sheet.CARDS: cards.pages,
    Sheet.TIMETABLES: stations.pages,
    Sheet.MAP: route_map.pages,
}


def lay_out(printout: Printout) -> Booklet:
    """The pages of the chosen sheets. Nothing is drawn yet, so too many are refused at once."""
    chosen = [sheet for sheet in Sheet if sheet in printout.setup.sheets]
    if not chosen:
        raise InputError(tr("No sheet is chosen. Tick at least one in the page set-up."))
    every_page = (page for sheet in chosen for page in _PAGES[sheet](printout))
    pages = list(islice(every_page, limits.PAGES + 1))
    if len(pages) > limits.PAGES:
        raise InputError(
            tr(
                "This would be more than the limit of {limit:,} pages. In the page set-up, "
                "choose fewer sheets or a shorter shift, or switch off the clock times.",
                limit=limits.PAGES,
            )
        )
    return Booklet(printout, pages)
