"""Load the search only for a plan that needs it: numpy alone takes longer than a tiny plan."""

from taktplan.engine.compiled import import_compiler, is_loaded, load
from taktplan.loops.effort import Effort


def warm_up_search() -> None:
    """Import the search, and call its kernel on a tiny system."""
    from taktplan.loops.search import min_conflicts

    min_conflicts.warm_up()


def search_is_ready(effort: Effort) -> bool:
    """Wait, off the clock, until the search is compiled. False if it is not to be used."""
    if not (effort.may_search and effort.going()):
        return False
    if not is_loaded(warm_up_search):
        with effort.run.off_the_clock():
            import_compiler()
    return effort.run.wait_for(load(warm_up_search))
