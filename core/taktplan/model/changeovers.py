"""The time that a machine needs between two different parts."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from functools import cached_property
from operator import attrgetter

from taktplan.language import template, tr, tr_count
from taktplan.model import limits
from taktplan.model.errors import InputError
from taktplan.model.validation.fields import require_name, require_time

# The machine, or None for every machine, and the parts or families before and after.
Key = tuple[str | None, str, str]


@dataclass(frozen=True, slots=True)
class Changeover:
    """From the part or family `before` to the one `after`, on one `resource` or on every machine.

    It holds the machine, but the next piece need not have arrived.
    """

    before: str
    after: str
    time: Fraction
    _: KW_ONLY
    resource: str | None = None

    def __post_init__(self) -> None:
        require_name(self.before, "part or family")
        require_name(self.after, "part or family")
        if self.resource is not None:
            require_name(self.resource, "machine")
        if self.time is None:
            raise InputError(
                tr(
                    'The changeover from "{before}" to "{after}" needs a time.',
                    before=self.before,
                    after=self.after,
                )
            )
        require_time(self, "time", zero=True)

    @property
    def key(self) -> Key:
        """What a plan may have only one time for."""
        return self.resource, self.before, self.after


class ChangeoverTimes(tuple[Changeover, ...]):
    """A plan's changeovers: a tuple that remembers its check and its lookup table.

    An edit hands it on to the new plan, so tens of thousands of entries are not indexed again.
    """

    _is_allowed = False

    @cached_property
    def by_key(self) -> Mapping[Key, Fraction]:
        """The time of each changeover."""
        return {each.key: each.time for each in self}

    def require_allowed(self) -> None:
        """Refuse too many changeovers, and one that is given twice."""
        if self._is_allowed:
            return
        if len(self) > limits.CHANGEOVERS:
            fact = tr_count(
                "The plan has {count} changeover.", "The plan has {count} changeovers.", len(self)
            )
            raise limits.exceeded(fact, limits.CHANGEOVERS)
        names = {name for each in self for name in (each.before, each.after)}
        if len(names) > limits.CHANGEOVER_NAMES:
            fact = tr_count(
                "The plan has {count} part or family with changeovers.",
                "The plan has {count} parts and families with changeovers.",
                len(names),
            )
            raise limits.exceeded(fact, limits.CHANGEOVER_NAMES)
        counts = Counter(map(attrgetter("resource", "before", "after"), self))
        if len(counts) == len(self):
            self._is_allowed = True
            return
        (((machine, before, after), _),) = counts.most_common(1)
        words = (
            template('The changeover from "{before}" to "{after}" on every machine is given twice.')
            if machine is None
            else template(
                'The changeover from "{before}" to "{after}" on "{machine}" is given twice.'
            )
        )
        raise InputError(tr(words, before=before, after=after, machine=machine))


def require_table(changeovers: tuple[Changeover, ...]) -> ChangeoverTimes:
    """The changeovers as a plan keeps them, if it may have them."""
    if not isinstance(changeovers, ChangeoverTimes):
        changeovers = ChangeoverTimes(changeovers)
    changeovers.require_allowed()
    return changeovers
