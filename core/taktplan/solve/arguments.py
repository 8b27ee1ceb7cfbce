"""Checks of arguments that have the right types, but do not go together."""

from taktplan.check.routes import mismatches
from taktplan.language import tr
from taktplan.model import InputError, Result


def require_own_schedule(result: Result) -> None:
    """Refuse a result that was given another plan or schedule after it had been checked."""
    plan, schedule = result.lot_plan.active, result.schedule
    if schedule and (not plan.routes or any(mismatches(plan, schedule, result.options.kind))):
        raise InputError(tr("The result's schedule is not one for its plan. Solve the plan again."))
