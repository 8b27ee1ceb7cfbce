"""Words for `meet-demand`: whether the demand is met, with how much to spare, and the repairs."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from taktplan.language import tr, tr_count, tr_in
from taktplan.model import Code, Finding, Period, Plan, Repair, Result, Status
from taktplan.reports.shop.operator_words import limit_sentences
from taktplan.reports.shop.shop_output import spare_time
from taktplan.reports.wording.formatting import hours_text, names_text, number_text


def verdict(result: Result) -> str:
    """The answer for a manager."""
    if (spare := spare_time(result)) is None:
        return _unmet(result)
    time, machines = spare.time, names_text(spare.machines)
    if time:
        hours = hours_text(time, result.plan.notation)
        met = tr("Demand is met with {time} to spare on {machines}.", time=hours, machines=machines)
    else:
        met = tr("Demand is met with no time to spare on {machines}.", machines=machines)
    made = tr_count(
        "Every part is made {count} time {period}, {with_pallets}.",
        "Every part is made {count} times {period}, {with_pallets}.",
        result.cycles or 0,
        period=period_text(result.plan),
        with_pallets=tr_count("with {count} pallet", "with {count} pallets", result.pallets or 0),
    )
    return " ".join((met, made, *_quality(result), *limit_sentences(spare.machines, result.plan)))


def period_text(plan: Plan) -> str:
    """What follows an amount: "a week", or "in the period" if the plan names none."""
    return {
        None: tr_in("per period", "in the period"),
        Period.DAY: tr_in("per period", "a day"),
        Period.WEEK: tr_in("per period", "a week"),
        Period.MONTH: tr_in("per period", "a month"),
    }[plan.period]


def repair_sentences(repair: Repair, plan: Plan) -> Iterator[str]:
    """What a repair does to the working time and the demand."""
    if repair.working_time:
        more = hours_text(
            repair.working_time - (plan.working_time or 0), plan.notation, repair.working_time
        )
        time = hours_text(repair.working_time, plan.notation)
        yield tr("Add {more} of working time, to make it {time}.", more=more, time=time)
    if repair.demand_share:
        yield tr("Make {share}% of each demand.", share=number_text(100 * repair.demand_share))


def _unmet(result: Result) -> str:
    proved = result.status is Status.INFEASIBLE
    for finding in result.findings:
        if finding.code in (Code.CYCLES_IMPOSSIBLE, Code.CYCLES_NOT_REACHED) and proved:
            return tr("Demand cannot be met in this number of cycles.")
        if (
            finding.code is Code.DEMAND_NOT_MET
            and finding.resources
            and finding.figures.get("missing")
        ):
            lacks = _shortfalls(finding, result.plan)
            return " ".join((lacks, *limit_sentences(finding.resources, result.plan)))
    if proved:
        return tr("Demand cannot be met.")
    return tr("No schedule that meets the demand was found in the time allowed.")


def _shortfalls(finding: Finding, plan: Plan) -> str:
    """The first resource lacks `missing`, the second `missing_2`, and so on."""
    first, *others = finding.resources
    most = Fraction(finding.figures["missing"])
    time = hours_text(most, plan.notation)
    needs = [
        tr(
            "{name} would need {time} more {period}",
            name=first,
            time=time,
            period=period_text(plan),
        )
        if plan.period
        else tr("{name} would need {time} more", name=first, time=time)
    ]
    for number, name in enumerate(others, 2):
        missing = Fraction(finding.figures.get(f"missing_{number}", most))
        needs.append(f"{name} {hours_text(missing, plan.notation, most)}")
    return tr("Demand cannot be met: {needs}.", needs=names_text(needs))


def _quality(result: Result) -> Iterator[str]:
    """What is proved. Cycles that the planner has fixed are not in question."""
    chosen, fewest = result.options.cycles is None, result.lower_bound == result.pallets
    most = chosen and result.upper_bound == result.cycles
    if most and fewest:
        yield tr("More cycles are not possible, nor fewer pallets with as many cycles.")
        return
    if most:
        yield tr("More cycles are not possible.")
    elif chosen and result.upper_bound:
        yield tr("More cycles may be possible.")
    if fewest:
        yield tr("Fewer pallets cannot do it.")
    elif result.lower_bound:
        least = ceil(result.lower_bound)
        yield tr_count(
            "At least {count} pallet is needed.", "At least {count} pallets are needed.", least
        )
