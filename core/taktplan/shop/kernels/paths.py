"""The graph between the nodes of a refit: its arcs, its longest paths, and its cycle time."""

from taktplan.engine.compiled import inline, routine
from taktplan.shop.kernels.circuits import Arcs, Labels, raise_labels
from taktplan.shop.kernels.refit import ARCS, CHOICE, NODES, PALLETS, START, Refit
from taktplan.shop.kernels.rules import Ints, changeover
from taktplan.shop.kernels.walk import NEVER, signed

# A path that is no longer than this does not exist.
NO_PATH = NEVER // 2
_BLUR = 2


@inline
def leaving(refit: Refit, step: int, choice: int, right: int) -> tuple[int, int]:
    """The source and the length of the arc from a step to the next on its machine."""
    rules = refit.rules
    lost = changeover(rules, rules.choice_machine[choice], step, right)
    if not refit.ties.no_buffer[step]:
        return step, rules.choice_time[choice] + lost
    return step + 1, lost - rules.transport[step]


@inline
def is_in_swap(refit: Refit, first: int) -> bool:
    """Whether the piece that takes over a step's machine waits, round a ring, for that step's."""
    step, height = first, 0
    for _ in refit.rules.table:
        if not refit.ties.may_swap[step] or refit.is_out[step]:
            return False
        right = refit.right[step]
        if right in (0, step + 1) or leaving(refit, step, refit.trial[CHOICE, step], right)[1]:
            return False
        step, height = right - 1, height + refit.height[step]
        if step == first:
            return height == 0
    return False


@routine
def collect_arcs(refit: Refit) -> None:
    """The arcs of the trial. A step that is out has only its route's, for any of its times."""
    rules, ties, choice = refit.rules, refit.ties, refit.trial[CHOICE]
    refit.state[ARCS] = 0
    for rank in range(len(refit.order)):
        step = signed(refit.order[rank])
        least = most = rules.choice_time[choice[step]]
        if refit.is_out[step]:
            for time in rules.choice_time[rules.first_choice[step] : rules.first_choice[step + 1]]:
                least, most = min(least, time), max(most, time)
        else:
            source, length = leaving(refit, step, choice[step], refit.right[step])
            _list_arc(refit, source, refit.right[step], length, refit.height[step])
        target, height = onward(refit, step)
        if target >= 0:
            _list_arc(refit, step, target, least + rules.transport[step], height)
        if ties.no_wait[step]:
            _list_arc(refit, target, step, -most - rules.transport[step], 0)


@inline
def onward(refit: Refit, step: int) -> tuple[int, int]:
    """The target and the height of a step's arc along its route; -1 if it has none."""
    piece = refit.ties.piece[step]
    if step + 1 < refit.ties.first[piece + 1]:
        return step + 1, 0
    return (-1, 0) if refit.ties.batch else (refit.ties.first[piece], refit.trial[PALLETS, piece])


@inline
def _list_arc(refit: Refit, source: int, target: int, length: int, height: int) -> None:
    length += refit.offset[source] - refit.offset[target]
    height += refit.lap[target] - refit.lap[source]
    # What holds within a node needs no arc, though rounding may blur it a little.
    if refit.node[source] != refit.node[target] or height or length > _BLUR:
        arcs, arc = refit.arcs, refit.state[ARCS]
        arcs.source[arc], arcs.target[arc] = refit.node[source], refit.node[target]
        arcs.length[arc], arcs.height[arc] = length, height
        refit.state[ARCS] += 1


@routine
def find_paths(refit: Refit, period: int) -> bool:
    """Floyd and Warshall's longest paths at this cycle time. False if it is too short."""
    nodes, arcs, paths = refit.state[NODES], refit.arcs, refit.paths[0]
    for step in range(len(refit.shift)):
        refit.shift[step] = refit.offset[step] + refit.lap[step] * period
    for cell in range(nodes * nodes):
        paths[cell] = NEVER
    for node in range(nodes):
        paths[node * nodes + node] = 0
    for arc in range(refit.state[ARCS]):
        cell = arcs.source[arc] * nodes + arcs.target[arc]
        paths[cell] = max(paths[cell], arcs.length[arc] - arcs.height[arc] * period)
    for via in range(nodes):
        if paths[via * nodes + via] > 0:
            return False
        for node in range(nodes):
            if node != via and paths[node * nodes + via] > NO_PATH:
                _lengthen(paths, nodes, node, via, paths[node * nodes + via])
    return True


@inline
def _lengthen(paths: Ints, nodes: int, node: int, via: int, length: int) -> None:
    """Let a node reach all that `via` does, by a path of this length to it."""
    own, onwards = paths[node * nodes :], paths[via * nodes :]
    for other in range(nodes):
        own[other] = max(own[other], length + onwards[other])


@inline
def path(refit: Refit, paths: Ints, source: int, target: int) -> int:
    """How long after one step another starts at the least."""
    cell = refit.node[source] * refit.state[NODES] + refit.node[target]
    return paths[cell] + refit.shift[target] - refit.shift[source]


@routine
def add_arc(refit: Refit, paths: Ints, source: int, target: int, length: int) -> bool:
    """Bring the paths up to date with an arc, unless it closes a circuit that is too long."""
    if path(refit, paths, target, source) + length > 0:
        return False
    nodes, tail, head = refit.state[NODES], refit.node[source], refit.node[target]
    length += refit.shift[source] - refit.shift[target]
    if length > paths[tail * nodes + head]:
        for node in range(nodes):
            reach = paths[node * nodes + tail]
            if reach > NO_PATH and reach + length > paths[node * nodes + head]:
                _lengthen(paths, nodes, node, head, reach + length)
    return True


@routine
def tighten(refit: Refit, period: int) -> int:
    """The trial's shortest cycle time from this one on, or 0. Its starts go into the trial."""
    count, nodes, every = refit.state[ARCS], refit.state[NODES], refit.arcs
    arcs = Arcs(every[0][:count], every[1][:count], every[2][:count], every[3][:count])
    labels = Labels(refit.labels[0][:nodes], refit.labels[1][:nodes], refit.labels[2][:nodes])
    while True:
        for node in range(nodes):
            labels.distance[node] = 0
        node, length, height = raise_labels(arcs, labels, period, 1)
        if node < 0:
            break
        if height <= 0:
            return 0
        period = -(-length // height)
    origin = labels.distance[refit.node[0]] + refit.offset[0] + refit.lap[0] * period
    for step in range(len(refit.node)):
        start = labels.distance[refit.node[step]] + refit.offset[step] + refit.lap[step] * period
        refit.trial[START, step] = start - origin
    return period
