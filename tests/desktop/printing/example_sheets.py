"""Every kind of sheet of the examples, and where on its page each line of text lands."""

import re
from dataclasses import replace
from datetime import date, datetime, time
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QImage, QPainter

from taktplan.files.project.project_file import parse_project, project_text
from taktplan.model import Kind, Project, Schedule, limits
from taktplan.model.document.page_setup import Break, PageSetup, Shift
from taktplan.solve import restore, solve, verify
from taktplan_desktop.printing.page import Printout
from taktplan_desktop.printing.sheets.booklet import lay_out
from taktplan_desktop.services.examples import EXAMPLES

FILES = "milk-run", "pump-shop", "valve-week", "tended-cell", "plating-line"
SHIFT = Shift(breaks=(Break(time(9), time(9, 15)), Break(time(11, 30), time(12))))
MOST_BREAKS = tuple(Break(time(6 + n, 30), time(6 + n, 35)) for n in range(limits.BREAKS))
# Between them, these bring every form of card and timetable.
SETUPS = (
    {},
    {"clock_times": False},
    {"in_full": True, "shift": Shift(time(6), time(7, 30), (Break(time(7), time(7, 10)),))},
    {"at_home": False, "orientation": "portrait", "shift": Shift(breaks=MOST_BREAKS)},
)


class Line(NamedTuple):
    text: str
    box: QRectF


class Page(NamedTuple):
    title: str
    paper: QRectF
    lines: list[Line]
    cut: list[str]


@cache
def solved(file):
    """The same schedule every time. The milk run has loads, and differs from its release."""
    project = next(each for each in EXAMPLES if each.file == file).project()
    plan, options = project.plan, replace(project.options, threads=1, move_limit=200)
    result = solve(plan, options)
    if options.kind is Kind.SHOP:
        return result
    release = Project(plan, options).released(result, date(2031, 5, 4)).release
    first, *others = plan.routes
    steps = [replace(step, containers_per_hour=Fraction(12)) for step in first.steps[4:5]]
    first = replace(first, steps=(*first.steps[:4], *steps, *first.steps[5:]), capacity=6)
    later = (
        replace(route, steps=tuple(replace(step, start=step.start + 1) for step in route.steps))
        for route in result.schedule.routes
    )
    plan = replace(plan, routes=(first, *others))
    return verify(plan, Schedule(tuple(later)), options, released=release)


def names_in(plan):
    return {*plan.resource_names, *plan.operator_names, *(route.name for route in plan.routes)}


def with_longer_names(result, ending):
    names = "|".join(map(re.escape, names_in(result.plan)))
    project = replace(Project(result.plan).with_result(result), release=result.release)
    text = re.sub(f'"({names})(?="| #)', rf'"\1{ending}', project_text(project))
    project = parse_project(text, Path("plan.takt"), "plan")
    return restore(project.current, released=project.release)


def in_notation(result, *, like_a_clock):
    plan = replace(result.plan, clock_notation=like_a_clock)
    return verify(plan, result.schedule, result.options, released=result.release)


def booklet_of(result, **setup):
    setup = PageSetup(**{"shift": SHIFT, "along": result.plan.routes[0].name} | setup)
    return lay_out(Printout(result, "Hall 2", setup, date=datetime(2031, 5, 11, 13, 7)))


def pages_of(result, **setup):
    """The first page of each sheet."""
    booklet, seen = booklet_of(result, **setup), set()
    for index, page in enumerate(booklet.pages):
        if page.title not in seen:
            seen.add(page.title)
            speck = QImage(1, 1, QImage.Format.Format_RGB32)
            with _Reader(speck) as reader:
                cut = booklet.paint(reader, index, 1)
            yield Page(page.title, QRectF(0, 0, *page.size.toTuple()), reader.lines, cut)


class _Reader(QPainter):
    def __init__(self, device):
        super().__init__(device)
        self.lines = []

    def drawText(self, start, text):  # noqa: N802
        height, width = 0.7 * self.font().pixelSize(), QFontMetricsF(self.font()).horizontalAdvance
        box = QRectF(start.x(), start.y() - height, width(text), height)
        if text:
            self.lines.append(Line(text, self.transform().mapRect(box)))
