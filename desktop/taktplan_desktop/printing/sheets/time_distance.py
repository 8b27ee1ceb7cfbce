"""The time-distance diagram along the route that the page set-up names."""

from collections.abc import Iterator
from functools import partial
from math import ceil

from taktplan.language import tr
from taktplan.model.document.page_setup import Orientation
from taktplan_desktop.diagrams.time_distance import LOWEST_ROW, MARGINS, TimeDistance
from taktplan_desktop.look.colours import LIGHT
from taktplan_desktop.printing.page import PrintedPage, Printout, body, tile_title


def pages(printout: Printout) -> Iterator[PrintedPage]:
    """A long route goes on down further pages."""
    route = printout.setup.along
    if not printout.is_loops or all(each.route != route for each in printout.schedule.routes):
        return
    diagram, size = TimeDistance(printout.result, route), printout.page_size(Orientation.LANDSCAPE)
    count = ceil(len(diagram.steps) / ((body(size).height() - MARGINS) // LOWEST_ROW))
    per_page = ceil(len(diagram.steps) / count)
    for place, first in enumerate(diagram.steps[::per_page]):
        title = tile_title(tr("Time-distance: {route}", route=route), (place, count), (0, 1))
        draw = partial(diagram.draw, body(size), diagram.steps[first : first + per_page], LIGHT)
        yield PrintedPage(title, diagram.note, size, draw)
