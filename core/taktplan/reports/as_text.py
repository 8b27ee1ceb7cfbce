"""A result as a short report for a terminal."""

from collections.abc import Iterable, Iterator

from taktplan.model import Finding, Kind, Plan, Result
from taktplan.reports import loop_words, shop_words
from taktplan.reports.sentences import sentence, verdict
from taktplan.reports.words import columns

_MOST_ROWS = 30


def result_text(result: Result) -> str:
    """The verdict, the findings and a row for each route."""
    lines = [verdict(result), *finding_lines(result.findings, result.plan)]
    if result.options.kind is Kind.SHOP:
        lines += (f"- {line}" for line in shop_words.output_lines(result))
    if result.schedule:
        words = loop_words if result.options.kind is Kind.LOOPS else shop_words
        heading, *rows = words.table(result)
        lines += "", *columns([heading, *rows[:_MOST_ROWS]])
        if len(rows) > _MOST_ROWS:
            lines.append(f"... and {len(rows) - _MOST_ROWS:,} more. Use --json to see every step.")
    return "\n".join(lines)


def finding_lines(findings: Iterable[Finding], plan: Plan) -> Iterator[str]:
    """A line for each finding, and one for its repair."""
    for finding in findings:
        yield f"- {sentence(finding, plan)}"
        if finding.repair:
            yield f"  Repair: {loop_words.repair_sentence(finding.repair, plan)}"
