"""Words for operators: whether they are the limit, and how they spend a cycle."""

from collections.abc import Iterator, Sequence

from taktplan.language import tr
from taktplan.model import Plan, Result
from taktplan.reports.shop.shop_output import operator_times
from taktplan.reports.wording.formatting import time_text


def limit_sentences(busiest: Sequence[str], plan: Plan) -> Iterator[str]:
    """What to say if all of the `busiest` are operators."""
    if not busiest or not set(busiest) <= set(plan.operator_names):
        return
    steps = [step for route in plan.active.routes for step in route.steps]
    if not any(name in busiest for step in steps for name in step.operators + step.setters):
        yield tr("Carrying, not the machines, is the limit.")
        return
    yield tr("People, not machines, are the limit.")
    tended = [step for step in steps if step.operators]
    if tended and all(step.is_attended for step in tended):
        yield tr(
            "They attend every step from start to end: where a machine runs alone, enter load and "
            "unload times."
        )


def table(result: Result) -> list[tuple[str, ...]]:
    """A heading and a row for each operator."""
    rows = [
        (name, *(time_text(time, result.plan.notation) for time in times))
        for name, times in operator_times(result).items()
    ]
    return [(tr("Operator"), tr("Work"), tr("Walking"), tr("Waiting")), *rows]
