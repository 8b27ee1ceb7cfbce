"""Convert all times of a project to another unit."""

from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from typing import Any

from taktplan.model.document.project import Project, SavedSchedule
from taktplan.model.options import Goal
from taktplan.model.plan import Plan
from taktplan.model.times import Unit

_NO_TIMES = {"containers_per_hour"}
# With these goals, the bounds count pallets or cycles.
_COUNTING = (Goal.FEWEST_PALLETS, Goal.MEET_DEMAND)


def converted(project: Project, unit: Unit) -> Project:
    """The same plan, schedules and releases, counted in another unit. Both units must be real."""
    old_seconds, seconds = project.plan.unit.seconds or 1, unit.seconds or 1
    new: Project = _Converter(Fraction(old_seconds, seconds), unit).of(project)
    if project.release is None or new.release is None:
        return new
    old_digest, digest = project.release.digest, new.release.digest
    schedules = (
        replace(saved, release_digest=digest) if saved.release_digest == old_digest else saved
        for saved in new.schedules
    )
    return replace(new, schedules=tuple(schedules))


class _Converter:
    def __init__(self, factor: Fraction, unit: Unit) -> None:
        self._factor, self._unit = factor, unit

    def of(self, value: Any) -> Any:
        """Every fraction in the model is a time, but for the few that are named here."""
        if isinstance(value, Fraction):
            return value * self._factor
        if isinstance(value, tuple):
            return tuple(map(self.of, value))
        if not is_dataclass(value) or isinstance(value, type):
            return value
        names = {field.name for field in fields(value) if field.init} - _NO_TIMES
        if isinstance(value, SavedSchedule) and value.options.goal in _COUNTING:
            names -= {"lower_bound", "upper_bound"}
        new = replace(value, **{name: self.of(getattr(value, name)) for name in names})
        if isinstance(value, Plan) and isinstance(new, Plan):
            return self._on_the_same_step(value, new)
        return new

    def _on_the_same_step(self, old: Plan, new: Plan) -> Plan:
        """Another time step would allow other timetables."""
        step = old.effective_time_step * self._factor
        usual = replace(new, unit=self._unit, time_step=None)
        # As a setting, one second in a plan of minutes also gives it the notation of a clock.
        is_usual = usual.effective_time_step == step and 1000 % step.denominator == 0
        return usual if is_usual else replace(usual, time_step=step)
