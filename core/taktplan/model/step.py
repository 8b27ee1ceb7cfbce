"""A step of a route: where, for how long, and what may happen after it."""

from dataclasses import KW_ONLY, dataclass
from fractions import Fraction

from taktplan.language import template, tr
from taktplan.model.errors import InputError
from taktplan.model.options import Kind, Options, Times
from taktplan.model.times import NO_TIME, local_text
from taktplan.model.validation.fields import convert, require_name, require_time
from taktplan.model.validation.type_checks import require_types

CREW_FIELDS = ("operators", "setters", "carriers")


@dataclass(frozen=True, slots=True)
class Window:
    """When a loop's step may begin, on a clock that returns to 0 after each cycle of its route."""

    earliest: Fraction
    latest: Fraction

    def __post_init__(self) -> None:
        require_time(self, "earliest", zero=True)
        require_time(self, "latest", zero=True)
        require_types(self)
        if self.earliest > self.latest:
            earliest, latest = local_text(self.earliest), local_text(self.latest)
            raise InputError(
                tr(
                    "The earliest start {earliest} is after the latest, {latest}.",
                    earliest=earliest,
                    latest=latest,
                )
            )


@dataclass(frozen=True, slots=True)
class Stay:
    """A time on one resource.

    In a loop, `min` and `max` bound the times that fitting may choose. In a shop they are the
    best and the worst case, and `time` is the typical one.
    """

    resource: str
    time: Fraction
    _: KW_ONLY
    min: Fraction | None = None
    max: Fraction | None = None

    def __post_init__(self) -> None:
        require_name(self.resource, "resource")
        if self.time is None:
            raise InputError(tr('The step on "{resource}" needs a time.', resource=self.resource))
        for field in ("time", "min", "max"):
            require_time(self, field, zero=True)
        if self.min is not None or self.max is not None:
            self._require_range()

    def _require_range(self) -> None:
        if self.min is not None and self.max is not None and self.min > self.max:
            words = template("The min {min} is above the max {max}.")
        elif self.shortest > self.time:
            words = template("The min {min} is above the time {time}.")
        elif self.longest < self.time:
            words = template("The max {max} is below the time {time}.")
        else:
            return
        low, time, high = map(local_text, (self.shortest, self.time, self.longest))
        raise InputError(tr(words, min=low, time=time, max=high))

    @property
    def shortest(self) -> Fraction:
        """The min, or the time if there is none."""
        return self.time if self.min is None else self.min

    @property
    def longest(self) -> Fraction:
        """The max, or the time if there is none."""
        return self.time if self.max is None else self.max

    def time_for(self, options: Options) -> Fraction:
        """The time that a shop runs on, or that fitting a loop starts from."""
        if self.min is None and self.max is None:
            return self.time
        if options.times is Times.MIN:
            return self.shortest
        if options.times is Times.MAX:
            return self.longest
        if options.times is Times.PLANNED and options.kind is Kind.SHOP:
            return (self.shortest + 4 * self.time + self.longest) / 6
        return self.time


@dataclass(frozen=True, slots=True)
class Alternative(Stay):
    """Another machine that can do a shop's step, in a time of its own."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Step(Stay):
    """A stay on one resource. The `window` and `containers_per_hour` bind loops, the rest shops.

    `transport` is the time after the step in which the piece travels or cools, on its pallet but
    on no machine. With `no_buffer` the piece blocks its machine until it can go straight to the
    next; with `no_wait` the next step begins the moment the piece arrives, and with `max_wait` at
    most that much later. After a route's last step, these three mean nothing.

    A lot takes `lot_time` whatever its size, and `time` for each piece, which may then be 0.
    `setup` is the changeover before the step if the plan's changeovers give none.

    `load_time` comes before the work and `unload_time` after it, both on the machine. Any one of
    the `operators` does each, or attends all of the work if there is neither. One of the `setters`
    does the changeover, and one of the `carriers` the transport.
    """

    window: Window | None = None
    alternatives: tuple[Alternative, ...] = ()
    transport: Fraction = NO_TIME
    no_buffer: bool = False
    no_wait: bool = False
    max_wait: Fraction | None = None
    lot_time: Fraction = NO_TIME
    setup: Fraction = NO_TIME
    load_time: Fraction = NO_TIME
    unload_time: Fraction = NO_TIME
    operators: tuple[str, ...] = ()
    setters: tuple[str, ...] = ()
    carriers: tuple[str, ...] = ()
    containers_per_hour: Fraction | None = None

    def __post_init__(self) -> None:
        for field in ("transport", "lot_time", "setup", "load_time", "unload_time"):
            if getattr(self, field) is not NO_TIME:
                convert(self, field, lambda time: time if str(time) else NO_TIME)
                require_time(self, field, zero=True)
        Stay.__post_init__(self)
        require_time(self, "max_wait", zero=True)
        require_time(self, "containers_per_hour", zero=True)
        require_types(self)
        if self.alternatives:
            machines = [stay.resource for stay in self.choices]
            if twice := next((name for name in machines if machines.count(name) > 1), None):
                raise InputError(
                    tr('The step names the machine "{name}" twice. Keep one of them.', name=twice)
                )
        if self.alternatives or not self.shortest:
            self._require_time_or_none()
        if self.crew:
            for name in self.crew:
                require_name(name, "person or robot")
            for field in CREW_FIELDS:
                convert(self, field, lambda names: tuple(dict.fromkeys(names)))

    def _require_time_or_none(self) -> None:
        """Changeovers pass over a step of no time, so no choice may decide whether it is one."""
        if self.lot_time or self.load_time or self.unload_time:
            return
        if timed := next((stay for stay in self.choices if stay.longest), None):
            for stay in self.choices:
                if not stay.longest:
                    raise InputError(
                        tr(
                            'The step takes time on "{timed}" but none on "{resource}". '
                            "Give it a time on all of its machines, or on none.",
                            timed=timed.resource,
                            resource=stay.resource,
                        )
                    )
                require_time(stay, "time")
                require_time(stay, "min")
        elif self.setup:
            raise InputError(
                tr(
                    'The step on "{resource}" takes no time, so it cannot have a set-up. '
                    "Enter that time as its lot time.",
                    resource=self.resource,
                )
            )

    @property
    def takes_no_time(self) -> bool:
        """Whether the piece only passes through or waits here, as in a rack."""
        return not (self.time or self.lot_time or self.load_time or self.unload_time)

    @property
    def is_attended(self) -> bool:
        """Whether an operator stays for all of the work."""
        return bool(self.operators) and not (self.load_time or self.unload_time)

    @property
    def crew(self) -> tuple[str, ...]:
        """Its operators, setters and carriers. A name may come more than once."""
        return self.operators + self.setters + self.carriers

    def work(self, stay: Stay, lot_size: int | None, options: Options) -> Fraction:
        """How long a lot is worked on in one of the step's `choices`. No lot size means 1."""
        time = stay.time_for(options)
        if lot_size and lot_size > 1:
            time *= lot_size
        return time + self.lot_time if self.lot_time else time

    @property
    def choices(self) -> tuple[Stay, ...]:
        """Every way to do the step in a shop: its own resource first, then the alternatives."""
        return self, *self.alternatives

    def on(self, resource: str) -> Stay | None:
        """The way to do the step on this machine, if there is one."""
        return next((stay for stay in self.choices if stay.resource == resource), None)

    @property
    def longest_wait(self) -> Fraction | None:
        """How much later than it could the next step may begin. None is no limit."""
        return NO_TIME if self.no_wait else self.max_wait

    @property
    def has_floor_rules(self) -> bool:
        """Whether the step uses a rule that binds only a shop. Lots merely change its time."""
        limits_wait = self.no_wait or self.max_wait is not None
        older = limits_wait or self.alternatives or self.no_buffer or self.transport or self.setup
        return bool(older or self.has_handling)

    @property
    def has_handling(self) -> bool:
        """Whether it names an operator, has a load or unload time, or takes no time."""
        return bool(self.crew or self.load_time or self.unload_time or self.takes_no_time)
