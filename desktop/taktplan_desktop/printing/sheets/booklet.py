"""Lays out all the chosen sheets of a result as pages."""

from collections.abc import Callable, Iterator
from itertools import chain, islice

from taktplan.language import speaking, tr, tr_count
from taktplan.model import InputError, limits
from taktplan.model.document.page_setup import Sheet
from taktplan.reports.shift import RunningClock, ShiftClock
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
    """The pages of the chosen sheets. Nothing is drawn yet, so too many are refused at once.

    The pages are in the page set-up's language, and a refusal is in the planner's.
    """
    chosen = printout.sheets
    if _fewest_pages(printout) > limits.PAGES:
        raise _too_many(_fewer_sheets(printout))
    makers = _PAGES_OF_RUNS if printout.runs else _PAGES
    every_page = (page for sheet in chosen for page in makers[sheet](printout))
    with speaking(printout.setup.language):
        in_all = chain(change_notice.pages(printout), every_page, time_distance.pages(printout))
        pages = list(islice(in_all, limits.PAGES + 1))
    if not pages:
        raise InputError(tr("No sheet is chosen. Tick at least one in the page set-up."))
    if len(pages) > limits.PAGES:
        raise _too_many(_fewer_sheets(printout), *_shorter_sheets(printout))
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


def _too_many(*advice: str) -> InputError:
    limit = tr_count(
        "This would be more than the limit of {count} page.",
        "This would be more than the limit of {count} pages.",
        limits.PAGES,
    )
    return InputError(" ".join((limit, *advice)))


def _fewer_sheets(printout: Printout) -> str:
    if len(printout.sheets) > 1:
        return tr("In the page set-up, choose fewer sheets.")
    return tr("In the page set-up, choose another sheet.")


def _shorter_sheets(printout: Printout) -> Iterator[str]:
    """Only the settings that can be changed, and that make these sheets shorter."""
    chosen, clock = set(printout.sheets), printout.clock
    if Sheet.CHART in chosen and printout.setup.pages_across > 1:
        yield tr("Or fit the chart to the page.")
    # A cycle that goes on in the next day's shift is listed once, however long the shift is.
    repeats = isinstance(clock, ShiftClock) and not (
        isinstance(clock, RunningClock) and clock.shows_days
    )
    if repeats and chosen & {Sheet.CARDS, Sheet.TIMETABLES}:
        yield tr("Or choose a shorter shift, or switch off the clock times.")
