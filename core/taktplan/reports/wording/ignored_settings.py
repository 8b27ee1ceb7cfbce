"""Names for the settings of a plan that only the other kind of goal uses."""

from collections.abc import Iterator

from taktplan.language import tr, tr_count
from taktplan.model import Code, Plan
from taktplan.reports.wording.formatting import names_text


def ignored_settings(code: Code, plan: Plan) -> str:
    """The settings that a finding with this code is about, as a list in words."""
    if code is Code.SHOP_SETTINGS_IGNORED:
        return names_text([*_for_shops(plan.active)])
    return names_text([*_for_loops(plan.active)]) if code is Code.LOOP_SETTINGS_IGNORED else ""


def _for_shops(plan: Plan) -> Iterator[str]:
    steps = [step for route in plan.routes for step in route.steps]
    if plan.changeovers:
        yield tr("changeovers")
    if any(step.transport for step in steps):
        yield tr("transport")
    if any(step.alternatives for step in steps):
        yield tr("other machines")
    if any(step.no_buffer for step in steps):
        yield tr('"no buffer"')
    if any(step.no_wait for step in steps):
        yield tr('"no wait"')
    if any(step.max_wait is not None for step in steps):
        yield tr('"max wait"')
    yield from _for_operators(plan)
    yield from _for_demand(plan)
    if names := [route.name for route in plan.routes if route.quantity > 1]:
        yield tr_count(
            "the quantity of {routes} (for loops, set vehicles)",
            "the quantities of {routes} (for loops, set vehicles)",
            len(names),
            routes=names_text(names),
        )


def _for_operators(plan: Plan) -> Iterator[str]:
    steps = [step for route in plan.routes for step in route.steps]
    if plan.has_operators:
        yield tr("operators")
    if any(step.load_time or step.unload_time for step in steps):
        yield tr("load and unload times")
    if plan.walks or plan.walk_time:
        yield tr("walks")


def _for_demand(plan: Plan) -> Iterator[str]:
    steps = [step for route in plan.routes for step in route.steps]
    if any(step.setup for step in steps):
        yield tr("set-ups")
    if any(step.lot_time for step in steps):
        yield tr("lot times")
    if any(route.lot_size for route in plan.routes):
        yield tr("lot sizes")
    if any(route.demand for route in plan.routes):
        yield tr("demand")
    if plan.working_time:
        yield tr("the working time")
    if plan.shared_pallets:
        yield tr("shared pallets")


def _for_loops(plan: Plan) -> Iterator[str]:
    if any(route.start is not None for route in plan.routes):
        yield tr("pinned starts")
    if any(step.window for route in plan.routes for step in route.steps):
        yield tr("windows")
    if any(resource.gap for resource in plan.resources):
        yield tr("safety gaps")
    if any(route.cycle_time for route in plan.routes):
        yield tr("fixed cycle times")
    if plan.round_cycle:
        yield tr("the round cycle")
    if any(route.vehicles > 1 for route in plan.routes):
        yield tr("vehicles")
    yield from _for_milk_runs(plan)


def _for_milk_runs(plan: Plan) -> Iterator[str]:
    if any(route.frozen for route in plan.routes):
        yield tr('"frozen"')
    if any(route.home is not None for route in plan.routes):
        yield tr("homes")
    if any(route.capacity for route in plan.routes):
        yield tr("capacities")
    if plan.has_loads:
        yield tr("containers an hour")
