"""Words for a shop: the verdict and the short table."""

from fractions import Fraction
from math import ceil

from taktplan.language import localised, tr, tr_count, tr_in
from taktplan.model import Goal, Result, Status
from taktplan.model.ranking import PALLET_GOALS
from taktplan.reports.shop import demand_words
from taktplan.reports.shop.operator_words import limit_sentences
from taktplan.reports.shop.shop_output import busiest, output_per_hour, part_outputs, utilisations
from taktplan.reports.wording.formatting import names_text, number_text, time_text


def verdict(result: Result) -> str:
    """The answer for a shop."""
    if result.options.goal is Goal.MEET_DEMAND:
        return demand_words.verdict(result)
    if result.status is Status.INFEASIBLE:
        return tr("There is no such schedule.")
    if result.schedule is None:
        return tr("No schedule was found in the time allowed.")
    cycle_time = time_text(result.schedule.cycle_time, result.plan.notation)
    repeats = tr_count(
        "Repeats every {time} with {count} pallet.",
        "Repeats every {time} with {count} pallets.",
        result.schedule.pallets,
        time=cycle_time,
    )
    limit = limit_sentences(busiest(result) if result.plan.has_operators else (), result.plan)
    return " ".join(filter(None, (repeats, _quality(result), *limit)))


def gap(result: Result) -> Fraction | None:
    """How far the best possible may lie below this schedule, as a share of its value."""
    value = result.pallets if result.options.goal in PALLET_GOALS else result.cycle_time
    if value is None or result.lower_bound is None:
        return None
    return (value - result.lower_bound) / value


def _quality(result: Result) -> str:
    fewest = result.options.goal is Goal.FEWEST_PALLETS
    if gap(result) == 0:
        return tr("Fewer pallets cannot do it.") if fewest else tr("No shorter cycle is possible.")
    if result.lower_bound is None:
        return ""
    if fewest:
        return tr_count(
            "At least {count} is needed.", "At least {count} are needed.", ceil(result.lower_bound)
        )
    bound = time_text(result.lower_bound, result.plan.notation)
    share = localised(float(gap(result) or 0), ".1%")
    return tr(
        "No cycle can be shorter than {bound}, which is {share} less.", bound=bound, share=share
    )


def table(result: Result) -> list[tuple[str, ...]]:
    """A heading and a row for each part."""
    notation, plan = result.plan.notation, result.lot_plan.active
    if plan.has_lots or plan.reuses_pallets:
        return _lots_table(result)
    rows = [
        (
            r.name,
            time_text(r.steps[0].start, notation),
            time_text(r.flow_time, notation),
            localised(r.pallets),
        )
        for r in (result.schedule.routes if result.schedule else ())
    ]
    return [(tr("Route"), tr_in("moment", "Start"), tr("Flow time"), tr("Pallets")), *rows]


def _lots_table(result: Result) -> list[tuple[str, ...]]:
    flow_times: dict[str, Fraction] = {}
    for lot in result.schedule.routes if result.schedule else ():
        flow_times[lot.route] = max(lot.flow_time, flow_times.get(lot.route, lot.flow_time))
    rows = [
        (
            part.name,
            localised(part.lots),
            localised(part.lot_size),
            time_text(flow_times[part.name], result.plan.notation),
            tr_in("pallets", "shared") if part.pallets is None else localised(part.pallets),
            localised(part.surplus or 0),
        )
        for part in part_outputs(result)
    ]
    heading = (
        tr("Part"),
        tr("Lots"),
        tr("Lot size"),
        tr("Longest flow time"),
        tr("Pallets"),
        tr("Surplus"),
    )
    return [row if result.cycles else row[:-1] for row in (heading, *rows)]


def output_lines(result: Result) -> list[str]:
    """The output per hour, the loads and the makespan, as far as they are known."""
    if (schedule := result.schedule) is None:
        return []
    loads = sorted(utilisations(result).items(), key=lambda load: -load[1])
    shares = [f"{name} {localised(float(share), '.0%')}" for name, share in loads]
    lines = [tr_in("how busy", "Load: {shares}.", shares=names_text(shares))]
    if result.cycles:
        time = time_text(schedule.cycle_time, result.plan.notation)
        lines.insert(0, tr("A cycle takes {time}.", time=time))
    if output := output_per_hour(result):
        counts = [f"{part} {number_text(count)}" for part, count in output.items()]
        lines.append(tr("Pieces an hour: {counts}.", counts=names_text(counts)))
    if result.makespan is not None:
        time = time_text(result.makespan, result.plan.notation)
        lines.append(tr("One batch alone takes {time}.", time=time))
    return lines
