"""Key figures of a result."""

from taktplan.model import Result


def with_figures(result: Result) -> Result:
    """The result with what can be read off its schedule."""
    return result
