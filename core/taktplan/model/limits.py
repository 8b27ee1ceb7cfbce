"""The largest sizes that Taktplan accepts."""

from taktplan.language import tr
from taktplan.model.errors import InputError

FILE_BYTES = 50 * 10**6
UNPACKED_BYTES = 200 * 10**6
STEPS = 50_000
ROUTES = 2_000
# A part's demand, and its lot size.
PIECES = 10**9
SHOP_MACHINES = 500
PLACES = 10_000
OPERATORS = 500
CHANGEOVERS = 200_000
CHANGEOVER_NAMES = 200
# Alternative machines of all steps together, each piece counted.
ALTERNATIVES = 200_000
# As multiples of the bottleneck's work: one transport, and the longest times of all steps together.
TRANSPORT_CYCLES, TOTAL_CYCLES = 100_000, 10**9
LOOP_TIME_STEPS = 10**7
THREADS = 256
PAGES = 2_000
BREAKS = 8


def exceeded(fact: str, limit: int) -> InputError:
    """The error for a size beyond its limit. The `fact` is a sentence that gives the size."""
    return InputError(tr("{fact} The limit is {limit:,}.", fact=fact, limit=limit))
