"""Time an order that the planner gives."""

from collections import Counter
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, pairwise

import numpy as np

from taktplan.engine.run import Run
from taktplan.language import tr
from taktplan.model import (
    Code,
    Evaluation,
    Finding,
    InputError,
    Options,
    Plan,
    Result,
    Severity,
    SolverError,
    Status,
)
from taktplan.shop.analysis.figures import steps_finding
from taktplan.shop.evaluate.graph import Critical, Graph
from taktplan.shop.evaluate.machine_matrix import machine_matrix, sequence_bounds
from taktplan.shop.evaluate.order import DeadlockError, Order
from taktplan.shop.evaluate.timing import graph_of, makespan, timing_of
from taktplan.shop.problem.arrays import Exact, Ints
from taktplan.shop.problem.shop import Shop

Groups = Sequence[Sequence[int]]


def time_given_order(
    plan: Plan, options: Options, groups: Groups, machines: Sequence[str] | None, how: Evaluation
) -> Result:
    """The earliest starts at the order's shortest cycle time, or the circuit that forbids it."""
    shop = Shop(plan, options)
    if not shop.only_machines:
        raise InputError(
            tr(
                "An order of steps leaves open what operators do and which places are used. "
                "Solve the plan instead, and move steps in its schedule."
            )
        )
    try:
        order = order_of_groups(shop, groups, machines)
        shop = shop.assigned(order.choice)
        graph = graph_of(shop, order)
        critical = graph.critical()
    except DeadlockError as deadlock:
        return impossible_order(shop, deadlock)
    if how is not Evaluation.GRAPH:
        from taktplan.shop.evaluate.parallel import evaluate

        if (found := evaluate(shop, order, how, Run(options).threads)) != critical.cycle_time:
            raise SolverError(
                f"The evaluation {how} gave {found}, not {critical.cycle_time} ticks."
            )
    findings = [_finding(Code.CRITICAL_CIRCUIT, shop, critical.circuit, Severity.NOTE)]
    if shop.is_classic:
        one, two = sequence_bounds(machine_matrix(shop, order))
        bounds = {"one": one * shop.tick, "two": two * shop.tick}
        findings.append(Finding(Code.ORDER_BOUNDS, severity=Severity.NOTE, figures=bounds))
    latest = timing_of(shop, _latest_starts(shop, graph, critical), critical.cycle_time).schedule(
        shop
    )
    return Result(
        plan,
        options,
        Status.FEASIBLE,
        timing_of(shop, critical.starts, critical.cycle_time).schedule(shop),
        findings=tuple(findings),
        lower_bound=shop.bottleneck * shop.tick,
        makespan=makespan(shop, order) * shop.tick,
        latest_starts=tuple(tuple(step.start for step in route.steps) for route in latest.routes),
    )


def impossible_order(shop: Shop, deadlock: DeadlockError) -> Result:
    """The verdict on an order that cannot run."""
    finding = _finding(Code.IMPOSSIBLE_ORDER, shop, deadlock.circuit, Severity.PROBLEM)
    return Result(shop.plan, shop.options, Status.INFEASIBLE, findings=(finding,))


def order_of_groups(shop: Shop, groups: Groups, machines: Sequence[str] | None = None) -> Order:
    """Each group is one machine's steps, numbered from 1. Raises DeadlockError on a deadlock."""
    _require_each_step_once(shop, groups)
    choice = (
        _choice_of_groups(shop, groups) if machines is None else _choice_on(shop, groups, machines)
    )
    waits = TopologicalSorter[int](dict.fromkeys(range(shop.steps), ()))
    routes = (range(a + 1, b + 1) for a, b in pairwise(shop.first.tolist()))
    for before, step in chain.from_iterable(map(pairwise, chain(routes, groups))):
        waits.add(step - 1, before - 1)
    try:
        sequence = np.array(list(waits.static_order()))
    except CycleError as error:
        raise DeadlockError(error.args[1][1:]) from None
    return Order.of_batch(shop, np.argsort(sequence), choice)


def _latest_starts(shop: Shop, graph: Graph, critical: Critical) -> Exact:
    """With the critical circuit held in place, and the batch ending no later."""
    times = shop.time * critical.cycle_time.denominator
    not_after = (critical.starts + times).max() - times
    not_after[critical.circuit] = critical.starts[critical.circuit]
    return graph.latest(critical.cycle_time, not_after)


def _finding(code: Code, shop: Shop, events: list[int], severity: Severity) -> Finding:
    steps = dict.fromkeys(shop.event_step[events].tolist())
    named = [(*shop.place_of(step), _machine_of(shop, step + 1)) for step in steps]
    return steps_finding(code, named, severity)


def _require_each_step_once(shop: Shop, groups: Groups) -> None:
    counts = Counter(chain.from_iterable(groups))
    for step, count in counts.items():
        if not 1 <= step <= shop.steps:
            raise InputError(
                tr(
                    "The order has a step {step}, but steps run from 1 to {last}.",
                    step=step,
                    last=shop.steps,
                )
            )
        if count > 1:
            raise InputError(tr("The order has step {step} more than once.", step=step))
    for step in range(1, shop.steps + 1):
        if step not in counts:
            raise InputError(
                tr(
                    "The order lacks step {step}, which is on {machine}.",
                    step=step,
                    machine=_machine_of(shop, step),
                )
            )


def _choice_on(shop: Shop, groups: Groups, machines: Sequence[str]) -> Ints:
    if not len(groups) == len(machines) == len(set(machines)):
        raise InputError(tr("Name one machine for each group, and none twice."))
    choice = shop.choice.copy()
    for group, machine in zip(groups, machines, strict=True):
        for step in group:
            choice[step - 1] = shop.choice_for(step - 1, machine)
    return choice


def _choice_of_groups(shop: Shop, groups: Groups) -> Ints:
    """A machine of its own for each group. Where there are several ways, the least work wins."""
    if not shop.flexible:
        _require_one_group_a_machine(shop, groups)
        return shop.choice
    import networkx as nx

    options: nx.Graph[tuple[str, int]] = nx.Graph()
    ways = {}
    for number, group in enumerate(filter(None, groups)):
        options.add_node(("group", number))
        able = np.flatnonzero(np.isin(shop.choice_hold, np.array(group) - 1))
        for machine in np.flatnonzero(
            np.bincount(shop.choice_resource[able]) == len(group)
        ).tolist():
            ways[number, machine] = own = able[shop.choice_resource[able] == machine]
            saved = shop.total + 1 - int(shop.choice_time[own].sum())
            options.add_edge(("group", number), ("machine", machine), weight=saved)
    matched = dict(map(sorted, nx.max_weight_matching(options, maxcardinality=True)))
    for number, group in enumerate(filter(None, groups)):
        if ("group", number) not in matched:
            raise InputError(
                tr(
                    "No machine is left that can do all steps of the group that begins with step "
                    "{step}. Give one group for each machine, with ; between.",
                    step=group[0],
                )
            )
    return np.sort(np.concatenate([ways[one[1], other[1]] for one, other in matched.items()]))


def _require_one_group_a_machine(shop: Shop, groups: Groups) -> None:
    seen = set()
    for group in filter(None, groups):
        for one, other in pairwise(group):
            if _machine_of(shop, one) != _machine_of(shop, other):
                raise InputError(
                    tr(
                        "Step {one} is on {machine} and step {other} on "
                        "{other_machine}. Give one group for each machine, with ; between.",
                        one=one,
                        machine=_machine_of(shop, one),
                        other=other,
                        other_machine=_machine_of(shop, other),
                    )
                )
        if (machine := _machine_of(shop, group[0])) in seen:
            raise InputError(
                tr("The order has two groups for {machine}. Join them.", machine=machine)
            )
        seen.add(machine)


def _machine_of(shop: Shop, step: int) -> str:
    return shop.plan.machine_names[int(shop.choice_site[shop.choice[step - 1]])]
