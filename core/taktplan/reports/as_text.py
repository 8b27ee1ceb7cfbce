"""A result as a short report for a terminal."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from taktplan.language import template, tr, tr_count
from taktplan.model import Finding, Kind, Plan, Result
from taktplan.reports.loops import loop_words
from taktplan.reports.shop import operator_words, shop_words
from taktplan.reports.shop.phases import floor_plan
from taktplan.reports.shop.shop_output import machine_times
from taktplan.reports.wording.formatting import columns, names_text, time_text
from taktplan.reports.wording.sentences import sentence, verdict

_MOST_ROWS = 30


def result_text(result: Result) -> str:
    """The verdict, the findings and a row for each route."""
    lines = [verdict(result), *finding_lines(result.findings, result.plan)]
    if result.options.kind is Kind.SHOP:
        lines += (f"- {line}" for line in (*shop_words.output_lines(result), *_lost_time(result)))
    if result.schedule:
        words = loop_words if result.options.kind is Kind.LOOPS else shop_words
        heading, *rows = words.table(result)
        lines += "", *columns([heading, *rows[:_MOST_ROWS]])
        if len(rows) > _MOST_ROWS:
            more = tr_count(
                "... and {count} more. Use --json to see every step.",
                "... and {count} more. Use --json to see every step.",
                len(rows) - _MOST_ROWS,
            )
            lines.append(more)
        if result.options.kind is Kind.SHOP and result.plan.active.has_operators:
            lines += "", *columns(operator_words.table(result))
    return "\n".join(lines)


def finding_lines(findings: Iterable[Finding], plan: Plan) -> Iterator[str]:
    """A line for each finding, and one for its repair."""
    for finding in findings:
        yield f"- {sentence(finding, plan)}"
        if finding.repair:
            yield "  " + tr(
                "Repair: {repair}", repair=loop_words.repair_sentence(finding.repair, plan)
            )


def _lost_time(result: Result) -> Iterator[str]:
    """What changeovers and blocking cost in all, and on which machines most."""
    if result.schedule is None or (floor := floor_plan(result)) is None:
        return
    machines, notation = machine_times(result.schedule, floor).items(), floor.notation
    causes = {
        template("Machine time lost to changeovers: {time} a cycle ({shares})."): {
            name: times.changeover for name, times in machines
        },
        template("Machine time lost to blocking: {time} a cycle ({shares})."): {
            name: times.blocked for name, times in machines
        },
    }
    for words, lost in causes.items():
        if total := sum(lost.values(), Fraction(0)):
            worst = sorted(filter(lost.get, lost), key=lost.__getitem__, reverse=True)
            shares = [
                tr("{time} on {machine}", time=time_text(lost[name], notation), machine=name)
                for name in worst
            ]
            yield tr(words, time=time_text(total, notation), shares=names_text(shares))
