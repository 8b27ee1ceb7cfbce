"""The sentences and titles of the import preview. Free of Qt."""

from fractions import Fraction

from taktplan.files import ReadOptions
from taktplan.files.sheets.sheet import Remark, column_letters, quoted
from taktplan.files.tables.columns import Column
from taktplan.files.tables.preview import Preview
from taktplan.language import tr, tr_count, with_marks
from taktplan.model import Plan, Unit
from taktplan_desktop.wording.status import StatusText

_TITLES = {
    Column.ROUTE: tr("Route"),
    Column.RESOURCE: tr("Resource"),
    Column.TIME: tr("Time"),
    Column.STEP: tr("Step number"),
    Column.UNIT: tr("Unit"),
    Column.MIN: tr("Min"),
    Column.MAX: tr("Max"),
    Column.EARLIEST: tr("Earliest start"),
    Column.LATEST: tr("Latest start"),
    Column.PINNED_START: tr("Pinned start"),
    Column.CYCLE_TIME: tr("Fixed cycle"),
    Column.VEHICLES: tr("Vehicles"),
    Column.QUANTITY: tr("Quantity"),
    Column.ENABLED: tr("Switched on"),
    Column.GAP: tr("Safety gap"),
    Column.TIME_STEP: tr("Time step"),
    Column.ROUND_CYCLE: tr("Round cycle"),
    Column.ALLOW_EXCHANGES: tr("Trading places"),
    Column.PLAN_NAME: tr("Plan name"),
    Column.OTHER_MACHINES: tr("Other machines"),
    Column.TRANSPORT: tr("Transport"),
    Column.NO_BUFFER: tr("No buffer"),
    Column.NO_WAIT: tr("No wait"),
    Column.MAX_WAIT: tr("Max wait"),
    Column.FAMILY: tr("Family"),
    Column.SETUP: tr("Set-up"),
    Column.LOT_TIME: tr("Lot time"),
    Column.BASE_QUANTITY: tr("Base quantity"),
    Column.LOT_SIZE: tr("Lot size"),
    Column.DEMAND: tr("Demand"),
    Column.WORKING_TIME: tr("Working time"),
    Column.WORKING_DAYS: tr("Working days"),
    Column.SHIFTS: tr("Shifts a day"),
    Column.SHIFT_LENGTH: tr("Shift length"),
    Column.BREAKS: tr("Breaks"),
    Column.SHARED_PALLETS: tr("Shared pallets"),
    Column.DEMAND_PERIOD: tr("Period"),
    Column.OPERATOR: tr("Operator"),
    Column.LOAD_TIME: tr("Load time"),
    Column.UNLOAD_TIME: tr("Unload time"),
    Column.SETTER: tr("Setter"),
    Column.CARRIER: tr("Carrier"),
    Column.PLACES: tr("Places"),
    Column.WALK_TIME: tr("Walk time"),
    Column.FROZEN: tr("Frozen"),
    Column.HOME: tr("Home"),
    Column.CAPACITY: tr("Capacity"),
    Column.CONTAINERS: tr("Containers an hour"),
}
COLUMNS = {column: _TITLES.get(column) or column.words.capitalize() for column in Column}
SPREADSHEETS = tr("Spreadsheets (*.xlsx *.xls *.ods *.csv *.tsv *.txt)")
SHEET_OPTION = "--sheet"

_MOST_NAMES = 6
_TIME_STEPS = ("0.001", "0.01", "0.1", "0.5", "1", "5")

# A remark's hint names an option of the command line. The dialog has a control for each.
_ADVICE = {
    SHEET_OPTION: tr('Choose one under "Sheet".'),
    "--column": tr('To read the columns another way, choose them under "Columns".'),
    "--decimal": tr('Or choose the "Decimal mark".'),
    "--unit": tr('The unit can be chosen under "Times are in".'),
    "--encoding": tr('If that is misspelt, choose another "Encoding".'),
    "--no-changeovers": tr('To go without changeovers, untick "Read changeovers".'),
    "--changeovers": tr('Add them afterwards with "File, Import changeovers".'),
    "--no-hidden-rows": tr('To go without, untick "Read hidden rows".'),
    "--no-struck-rows": tr('To go without, untick "Read struck-out rows".'),
    "--no-walks": tr('To go without walks, untick "Read walks".'),
    "--walks": tr('Add them afterwards with "File, Import walks".'),
}
_IN_UNIT = {
    Unit.SECONDS: tr("The plan counts in seconds."),
    Unit.MINUTES: tr("The plan counts in minutes."),
    Unit.HOURS: tr("The plan counts in hours."),
    Unit.NONE: tr('The times have no unit. Choose one under "Times are in", if you like.'),
}


def sentence(remark: Remark) -> str:
    """What the reader says, and the control that settles it."""
    advice = [words for option, words in _ADVICE.items() if option in remark.hint]
    return " ".join([statement(remark), *advice])


def statement(remark: Remark) -> str:
    """What the reader says."""
    return remark.headed[:1].upper() + remark.headed[1:]


def place(remark: Remark) -> str:
    """Where to look in the spreadsheet."""
    if not remark.sheet:
        return _place_in_sheet(remark)
    return remark.sheet if remark.row is None else f"{remark.sheet}, {_place_in_sheet(remark)}"


def _place_in_sheet(remark: Remark) -> str:
    if remark.row is None:
        return tr("Table")
    if remark.column is None:
        return tr("Row {number}", number=remark.row + 1)
    return tr("Cell {name}", name=f"{column_letters(remark.column)}{remark.row + 1}")


def status_of(preview: Preview, options: ReadOptions) -> StatusText:
    """Whether the table can be opened, and as what."""
    if preview.plan is None:
        count = len(preview.problems)
        headline = tr_count(
            "One problem stands in the way.", "{count} problems stand in the way.", count
        )
        detail = tr("Change how the table is read, or mend it in your spreadsheet.")
        return StatusText("problem", headline, detail)
    detail = _IN_UNIT[preview.unit]
    if options.unit and set(preview.layout.units.values()) - {options.unit}:
        detail += " " + tr("Times whose heading names another unit are converted.")
    if count := len(preview.plan.changeovers):
        sheets = ", ".join(map(quoted, preview.changeover_sheets))
        detail += " " + tr("Changeovers read from {sheets}: {count:,}.", sheets=sheets, count=count)
    if count := len(preview.plan.walks):
        sheets = ", ".join(map(quoted, preview.walk_sheets))
        detail += " " + tr("Walks read from {sheets}: {count:,}.", sheets=sheets, count=count)
    if names := preview.plan.operator_names:
        shown = ", ".join(map(quoted, names[:_MOST_NAMES])) + ", …" * (len(names) > _MOST_NAMES)
        detail += " " + tr("Operators: {names}.", names=shown)
    if count := sum(note.is_warning for note in preview.notes):
        warned = tr_count("Check the warning below.", "Check the {count} warnings below.", count)
        return StatusText("warning", _size(preview.plan), f"{warned} {detail}")
    return StatusText("good", _size(preview.plan), detail)


def time_steps(unit: Unit, chosen: Fraction | None) -> dict[Fraction | None, str]:
    """The steps that times can be rounded to, in the plan's unit."""
    names = {Fraction(step): f"{with_marks(step)} {unit}".strip() for step in _TIME_STEPS}
    if unit is Unit.HOURS:
        names[Fraction(1, 60)] = f"1 {Unit.MINUTES}"
    if unit.seconds:
        names[Fraction(1, unit.seconds)] = f"1 {Unit.SECONDS}"
    if chosen:  # It may have been chosen under another unit.
        names.setdefault(chosen, f"{chosen} {unit}".strip())
    return {None: tr("Not rounded"), **dict(sorted(names.items()))}


def _size(plan: Plan) -> str:
    steps = sum(len(route.steps) for route in plan.routes)
    return tr(
        "{routes}, {steps} and {resources}",
        routes=tr_count("{count} route", "{count} routes", len(plan.routes)),
        steps=tr_count("{count} step", "{count} steps", steps),
        resources=tr_count("{count} resource", "{count} resources", len(plan.machine_names)),
    )
