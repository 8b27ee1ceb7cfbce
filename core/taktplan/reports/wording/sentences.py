"""The one place where a finding or a result becomes a sentence."""

from fractions import Fraction

from taktplan.language import localised, tr, tr_count
from taktplan.model import Code, Finding, Kind, Plan, Result
from taktplan.reports.loops import loop_words
from taktplan.reports.shop import shop_words
from taktplan.reports.wording.finding_words import FAULTS, TEMPLATES
from taktplan.reports.wording.formatting import hours_text, names_text, time_text
from taktplan.reports.wording.ignored_settings import ignored_settings
from taktplan.reports.wording.release_words import who_changes


def sentence(finding: Finding, plan: Plan) -> str:
    """What the finding says, in plain text. A program's own code speaks for itself."""
    if not isinstance(finding.code, Code):
        return finding.code
    route, other, *_ = *finding.routes, "", ""
    values = {
        "routes": names_text(finding.routes),
        "route": route,
        "other": other,
        "resources": names_text(finding.resources),
        "resource": next(iter(finding.resources), ""),
        "step": str(finding.places[0].step + 1) if finding.places else "",
        "work": _kinds_of_load(finding, plan) if finding.code is Code.BOTTLENECK else "",
        "dates": _dates(finding, plan) if finding.code is Code.DATES_CLASH else "",
        "frozen": names_text([r.name for r in plan.routes if r.frozen and r.name in finding.routes])
        if finding.code is Code.FROZEN_IN_THE_WAY
        else "",
        "settings": ignored_settings(finding.code, plan),
    }
    for name, figure in finding.figures.items():
        text = hours_text if name == "working_time" else time_text
        values[name] = (
            text(figure, plan.notation) if isinstance(figure, Fraction) else localised(figure)
        )
    if finding.code is Code.TIME_CHANGED and "released" in values:
        return tr(
            "{route} stays on {resource} for {time} instead of {released} as released.", **values
        )
    words = TEMPLATES[finding.code]
    if isinstance(words, str):
        return tr(words, **values)
    count = len(finding.resources) if words.by == "resources" else finding.figures[words.by]
    said = tr_count(words.one, words.many, int(count), **values)
    if words.by == "cycles" and "found" in values:
        return tr("{said} It works with {found}.", said=said, found=values["found"])
    return said


def _dates(finding: Finding, plan: Plan) -> str:
    """The pins and windows that the finding's routes have, and none that they lack."""
    routes = [route for route in plan.routes if route.name in finding.routes]
    pinned = [route.name for route in routes if route.start is not None]
    windowed = [route.name for route in routes if any(step.window for step in route.steps)]
    parts = []
    if pinned:
        count, names = len(pinned), names_text(pinned)
        parts.append(
            tr_count(
                "the pinned start of {names}", "the pinned starts of {names}", count, names=names
            )
        )
    if windowed:
        parts.append(tr("the windows of {names}", names=names_text(windowed)))
    return names_text(parts)


def _kinds_of_load(finding: Finding, plan: Plan) -> str:
    """What the load of the finding's resources may consist of."""
    plan, names, kinds = plan.active, set(finding.resources), [tr("work")]
    single = {name for name in names if plan.places_of(name) == 1}
    steps = [
        step
        for route in plan.routes
        for step in route.steps
        if single.intersection(step.setters) or any(way.resource in single for way in step.choices)
    ]
    if any(step.setup for step in steps):
        kinds.append(tr("set-ups"))
    elif steps and plan.changeovers:
        kinds.append(tr("changeovers"))
    if (plan.walks or plan.walk_time) and names.intersection(plan.operator_names):
        kinds.append(tr("walking"))
    return names_text(kinds)


def verdict(result: Result) -> str:
    """The result in a sentence or three, the answer first."""
    if any(finding.code in FAULTS for finding in result.findings):
        return tr("This schedule cannot run.")
    if result.options.kind is Kind.LOOPS:
        return loop_words.verdict(result)
    return f"{shop_words.verdict(result)} {who_changes(result)}".rstrip()
