"""What to say of a table that has been read whole: likely slips, and the cell to blame."""

import re
from collections.abc import Iterable, Iterator

from taktplan.files.sheets.cell_text import name_key
from taktplan.files.sheets.sheet import Remark, quoted
from taktplan.files.tables.columns import RESOURCE, Column
from taktplan.files.tables.drafts import Drafts
from taktplan.files.tables.entries import Cell, Entry
from taktplan.files.tables.layout import Layout
from taktplan.files.tables.name_cells import holds_names
from taktplan.language import tr
from taktplan.model import Route, limits

Crew = tuple[tuple[str, ...], Cell]


def missing(column: Column, entry: Entry, layout: Layout) -> Remark:
    """The problem of an empty cell that must be filled."""
    text = tr("the {column_name} is missing. Fill it in.", column_name=column.spoken_name)
    return Remark(text, entry.row, layout.columns.get(column))


def doubt_borrowers(borrowers: dict[str, Cell], routes: list[Route]) -> Iterator[Remark]:
    """A slip like "Mill 2 14" reads as a further machine, which would flatter the shop."""
    if not borrowers:
        return
    name, cell = next(iter(borrowers.items()))
    text = tr("{name} and other machines without a time take the step's own.", name=quoted(name))
    yield Remark(text, cell.row, cell.column)
    used = {step.resource for route in routes for step in route.steps}
    for name, cell in borrowers.items():
        if name not in used:
            text = tr(
                '{name} stands only under "{heading}", and is read as a further machine.',
                heading=Column.OTHER_MACHINES.words,
                name=quoted(name),
            )
            yield Remark(text, cell.row, cell.column)


def doubt_lists(resources: Drafts, layout: Layout) -> Iterator[Remark]:
    """A cell like "Saw 1, Saw 2" would pass for a third saw."""
    known = resources.distinct
    for draft in known.values():
        names = re.split(r"[,;/|]| (?:or|oder|lub|albo) ", draft.name)
        is_known = any(name_key(name) in known for name in names)
        if len(names) > 1 and (is_known or len({name.strip()[:2] for name in names}) == 1):
            text = tr(
                "{name} is read as one machine. For a choice, keep one here and put the rest "
                'under "{heading}".',
                name=quoted(draft.name),
                heading=Column.OTHER_MACHINES.words,
            )
            yield Remark(text, draft.row, layout.columns.get(RESOURCE))


def machines_as_operators(crews: Iterable[Crew], resources: Drafts) -> Iterator[Remark]:
    """The problem of each operator who has a machine's name."""
    for names, cell in crews:
        for name in names:
            if name_key(name) in resources.distinct:
                text = tr("{name} is a machine. Rename the operator.", name=quoted(name))
                yield Remark(text, cell.row, cell.column)


def doubt_crews(crews: Iterable[Crew]) -> Iterator[Remark]:
    """Say how a cell of operators is read, where that is not plain."""
    for names, cell in crews:
        if len(names) > 1 and not set(cell.text) & set(";\n"):
            text = tr(
                "{text} is read as any one of {count}. One name goes in quotation marks.",
                text=quoted(cell.text),
                count=len(names),
            )
        elif not (holds_names(cell.text) or all(map(str.isdecimal, names))):
            text = tr(
                "{text} is read as an operator's name. A task takes one operator, like A, or A; B.",
                text=quoted(cell.text),
            )
        else:
            continue
        yield Remark(text, cell.row, cell.column)


def doubt_setups(routes: Drafts, resources: Drafts) -> Iterator[Remark]:
    """A set-up has no effect on a resource with several places."""
    drafts = resources.distinct.values()
    several = {draft.name for draft in drafts if draft.fields().get("places", 1) > 1}
    for route in routes.distinct.values() if several else ():
        for step, entry in route.steps:
            if step and step.setup and several.issuperset(s.resource for s in step.choices):
                text = tr(
                    "{name} has several places, so this set-up has no effect. "
                    'If every lot needs that time, put it under "{heading}".',
                    name=quoted(step.resource),
                    heading=Column.LOT_TIME.words,
                )
                _, row, column = entry.cells[Column.SETUP]
                yield Remark(text, row, column)


def blame_plan(text: str, routes: list[Route], drafts: Drafts) -> Remark:
    """A plan that is too large mostly has pieces where it should have lots."""
    most = max(routes, key=lambda route: route.quantity, default=None)
    if not (most and most.quantity > 1 and _has_too_many_lots(routes)):
        return Remark(text)
    advice = tr("Each lot counts, and {name} has the most.", name=quoted(most.name))
    cell = drafts[most.name].settings["quantity"].cell
    return Remark(f"{text} {advice} {for_many_pieces()}", cell.row, cell.column)


def for_many_pieces() -> str:
    """The advice for a quantity that counts pieces."""
    return tr(
        'For many pieces, call the column "{demand}" or "{lot_size}".',
        demand=Column.DEMAND.words,
        lot_size=Column.LOT_SIZE.words,
    )


def _has_too_many_lots(routes: list[Route]) -> bool:
    steps = [(route.quantity, step) for route in routes for step in route.steps]
    return (
        sum(route.quantity for route in routes) > limits.ROUTES
        or sum(lots for lots, _ in steps) > limits.STEPS
        or sum(lots * len(step.alternatives) for lots, step in steps) > limits.ALTERNATIVES
    )
