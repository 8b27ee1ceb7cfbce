"""Who is affected when a schedule takes the place of the release."""

from taktplan.language import tr, tr_count
from taktplan.model import Kind, Result, Status
from taktplan.model.releases import differences
from taktplan.reports.changes import changes_of
from taktplan.reports.wording.formatting import names_text


def who_changes(result: Result) -> str:
    """The routes that are new or differ, in a sentence or three. Empty without a release."""
    if result.release is None or result.schedule is None:
        return ""
    found, number = differences(result.release, result), result.release.number
    if not found and changes_of(result, result.release).lines:
        return tr("No time changes from release {number}.", number=number)
    if not found:
        return tr("Nothing changes from release {number}.", number=number)
    new = [each.route for each in found if not each.old]
    moved = [each.route for each in found if each.old and each.new]
    said = []
    if new:
        names = names_text(new)
        said.append(tr_count("{routes} is new.", "{routes} are new.", len(new), routes=names))
    if not moved:
        said.append(tr("No other route changes.") if new else tr("No remaining route changes."))
        return " ".join(said)
    said.append(_moved(moved, is_everyone=len(new) + len(moved) == len(result.plan.active.routes)))
    if result.options.kind is Kind.LOOPS and result.status is Status.OPTIMAL:
        said.append(tr("No fewer would do."))
    return " ".join(said)


def _moved(names: list[str], *, is_everyone: bool) -> str:
    count, routes = len(names), names_text(names)
    if is_everyone:
        return tr_count("{routes} changes.", "{routes} change.", count, routes=routes)
    return tr_count("Only {routes} changes.", "Only {routes} change.", count, routes=routes)
