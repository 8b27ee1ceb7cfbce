"""Lays out all the chosen sheets of a result as pages."""

from collections.abc import Callable, Iterator
from itertools import chain, islice

from taktplan.language import tr, tr_count
from taktplan.model import InputError, limits
from taktplan.model.document.page_setup import Sheet
from taktplan_desktop.printing.page import Booklet, PrintedPage, Printout
from taktplan_desktop.printing.sheets import (
    cards,
    change_notice,
    chart,
    route_map,
    run_lists,
    standard_work,
    stations,
    time_distance,
    time_way,
)

_PAGES: dict[Sheet, Callable[[Printout], Iterator[PrintedPage]]] = {
    Sheet.CHART: chart.pages,
    Sheet.CARDS: cards.pages,
    Sheet.TIMETABLES: stations.pages,
    Sheet.STANDARD_WORK: standard_work.pages,
    Sheet.TIME_WAY: time_way.pages,
    Sheet.MAP: route_map.pages,
}
_PAGES_OF_RUNS = _PAGES | {
    Sheet.CARDS: run_lists.part_pages,
    Sheet.TIMETABLES: run_lists.machine_pages,
}


def lay_out(printout: Printout) -> Booklet:
    """The pages of the chosen sheets. Nothing is drawn yet, so too many are refused at once."""
    chosen = printout.sheets
    _require_few_enough(_fewest_pages(printout))
    makers = _PAGES_OF_RUNS if printout.runs else _PAGES
    every_page = (page for sheet in chosen for page in makers[sheet](printout))
    with_extras = chain(change_notice.pages(printout), every_page, time_distance.pages(printout))
    pages = list(islice(with_extras, limits.PAGES + 1))
    if not pages:
        raise InputError(tr("No sheet is chosen. Tick at least one in the page set-up."))
    _require_few_enough(len(pages))
    return Booklet(printout, pages)


def _fewest_pages(printout: Printout) -> int:
    """What is certain before any layout: each card and each timetable begins a page."""
    wanted = (route for route in printout.schedule.routes if route.name in printout.cards)
    owners = {route.name if printout.is_loops else route.route for route in wanted}
    counts = {
        Sheet.CARDS: len(owners),
        Sheet.TIMETABLES: len(printout.stations),
    }
    return sum(counts.get(sheet, 1) for sheet in printout.sheets)


def _require_few_enough(pages: int) -> None:
    if pages > limits.PAGES:
        raise InputError(
            tr_count(
                "This would be more than the limit of {count} page. In the page set-up, "
                "choose fewer sheets or a shorter shift, or switch off the clock times.",
                "This would be more than the limit of {count} pages. In the page set-up, "
                "choose fewer sheets or a shorter shift, or switch off the clock times.",
                limits.PAGES,
            )
        )
