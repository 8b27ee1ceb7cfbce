"""The graph between the nodes: its arcs, its longest paths, and its cycle time."""

from taktplan.engine.compiled import inline, routine
from taktplan.shop.kernels.circuits import Arcs, Labels, raise_labels
from taktplan.shop.kernels.lns.state import (
    ARCS,
    BEGIN,
    BEGIN_FIXED,
    BEGIN_SHIFT,
    CHOICE,
    COLUMN,
    DESTINATION,
    END,
    END_FIXED,
    END_SHIFT,
    END_SIGN,
    FIXED,
    IS_CHANGEOVER,
    LEAD,
    NODES,
    PRIOR,
    RETURN_OF,
    ROW,
    SIGN,
    SOURCE,
    START,
    STEP,
    TARGET,
    Lns,
)
from taktplan.shop.kernels.tables import NEVER, Ints, changeover, signed

# A path that is no longer than this does not exist.
NO_PATH = NEVER // 2
# By this much, rounding may break an arc within a node.
_BLUR = 2


@inline
def begin_offset(lns: Lns, hold: int) -> int:
    """How long after its event a hold begins, which is never above 0."""
    return lns.net.holds[hold, BEGIN_FIXED] - lns.trial[LEAD, hold]


@inline
def end_offset(lns: Lns, hold: int) -> int:
    """How long after its event a hold ends."""
    holds = lns.net.holds
    time = lns.tables.choice_time[lns.trial[CHOICE, holds[hold, STEP]]]
    return holds[hold, END_FIXED] + holds[hold, END_SIGN] * time


@inline
def resource_of(lns: Lns, hold: int) -> int:
    """A changeover task of no time is nowhere."""
    if lns.net.holds[hold, IS_CHANGEOVER] and not lns.trial[LEAD, hold]:
        return lns.net.first_operator - 1
    return lns.tables.choice_resource[lns.trial[CHOICE, hold]]


@inline
def lost_between(lns: Lns, resource: int, before: int, after: int) -> int:
    """A machine's changeover, or an operator's walk."""
    if resource < lns.net.first_operator:
        return changeover(lns.tables, resource, before, after)
    table = lns.net.walk_table[resource - lns.net.first_operator]
    return lns.net.walks[table, _site(lns, before, DESTINATION), _site(lns, after, STEP)]


@inline
def _site(lns: Lns, hold: int, column: int) -> int:
    return lns.net.site[lns.trial[CHOICE, lns.net.holds[hold, column]]]


@inline
def handover_length(lns: Lns, hold: int) -> int:
    """Of the arc from a hold that is on its resource to the next one there."""
    right = lns.right[hold]
    lost = lost_between(lns, resource_of(lns, hold), hold, right)
    return end_offset(lns, hold) + lost - begin_offset(lns, right)


@inline
def arc_target(lns: Lns, arc: int) -> tuple[int, int]:
    """An arc's target and height. Only a pallet's return crosses cycles."""
    piece = lns.net.arcs[arc, RETURN_OF]
    if piece < 0:
        return lns.net.arcs[arc, TARGET], 0
    return lns.heirs[piece, 0], lns.heirs[piece, 1]


@inline
def is_in_swap(lns: Lns, first: int) -> bool:
    """Whether the piece that takes over from a hold waits, round a ring, for that hold's piece."""
    hold, height = first, 0
    while not lns.is_out[hold]:
        prior = lns.net.holds[lns.right[hold], PRIOR]
        if prior < 0 or prior == hold or _needs_no_free_hand(lns, hold, prior):
            return False
        hold, height = prior, height + lns.height[hold]
        if hold == first:
            return height == 0
    return False


@inline
def _needs_no_free_hand(lns: Lns, hold: int, prior: int) -> bool:
    """A carrier that goes on to another machine, or that passes a place without stopping."""
    right, operators = lns.right[hold], lns.net.first_operator
    if operators == len(lns.net.places):
        return False
    if resource_of(lns, hold) >= operators:
        return _site(lns, hold, DESTINATION) != _site(lns, right, STEP)
    return right == hold and not lns.height[hold] and resource_of(lns, prior) >= operators


@routine
def collect_arcs(lns: Lns) -> None:
    """The arcs of the trial. For a hold that is out, they allow any of its times."""
    tables, net, choice = lns.tables, lns.net, lns.trial[CHOICE]
    lns.state[ARCS] = 0
    for rank in range(len(lns.order)):
        hold = signed(lns.order[rank])
        least = most = tables.choice_time[choice[hold]]
        if lns.is_out[hold]:
            for way in range(tables.first_choice[hold], tables.first_choice[hold + 1]):
                least, most = (
                    min(least, tables.choice_time[way]),
                    max(most, tables.choice_time[way]),
                )
        else:
            length, target = handover_length(lns, hold), net.holds[lns.right[hold], BEGIN]
            _list_arc(lns, net.holds[hold, END], target, length, lns.height[hold])
        for arc in range(net.first_arc[hold], net.first_arc[hold + 1]):
            sign = net.arcs[arc, SIGN]
            length = net.arcs[arc, FIXED] + sign * (least if sign > 0 else most)
            target, height = arc_target(lns, arc)
            _list_arc(lns, net.arcs[arc, SOURCE], target, length, height)


@inline
def _list_arc(lns: Lns, source: int, target: int, length: int, height: int) -> None:
    length += lns.offset[source] - lns.offset[target]
    height += lns.lap[target] - lns.lap[source]
    if lns.node[source] != lns.node[target] or height or length > _BLUR:
        arcs, arc = lns.arcs, lns.state[ARCS]
        arcs.source[arc], arcs.target[arc] = lns.node[source], lns.node[target]
        arcs.length[arc], arcs.height[arc] = length, height
        lns.state[ARCS] += 1


@routine
def find_paths(lns: Lns, period: int) -> bool:
    """Floyd and Warshall's longest paths at this cycle time. False if it is too short."""
    nodes, arcs, paths = lns.state[NODES], lns.arcs, lns.paths[0]
    for cell in range(nodes * nodes):
        paths[cell] = NEVER
    for node in range(nodes):
        paths[node * nodes + node] = 0
    for arc in range(lns.state[ARCS]):
        cell = arcs.source[arc] * nodes + arcs.target[arc]
        paths[cell] = max(paths[cell], arcs.length[arc] - arcs.height[arc] * period)
    for via in range(nodes):
        if paths[via * nodes + via] > 0:
            return False
        for node in range(nodes):
            if node != via and paths[node * nodes + via] > NO_PATH:
                _lengthen(paths, nodes, node, via, paths[node * nodes + via])
    _locate_holds(lns, period)
    return True


@inline
def _locate_holds(lns: Lns, period: int) -> None:
    for event in range(len(lns.shift)):
        lns.shift[event] = lns.offset[event] + lns.lap[event] * period
    for hold in range(len(lns.ends)):
        begin, end = lns.net.holds[hold, BEGIN], lns.net.holds[hold, END]
        lns.ends[hold, ROW], lns.ends[hold, COLUMN] = (
            lns.node[begin] * lns.state[NODES],
            lns.node[end],
        )
        lns.ends[hold, BEGIN_SHIFT] = lns.shift[begin] + begin_offset(lns, hold)
        locate_end(lns, hold)


@inline
def locate_end(lns: Lns, hold: int) -> None:
    """Let `span` see a hold with its trial's choices."""
    lns.ends[hold, END_SHIFT] = lns.shift[lns.net.holds[hold, END]] + end_offset(lns, hold)


@inline
def span(lns: Lns, paths: Ints, first: int, last: int) -> int:
    """The least time from the begin of one hold to the end of another."""
    ends = lns.ends
    path = paths[ends[first, ROW] + ends[last, COLUMN]]
    return path + ends[last, END_SHIFT] - ends[first, BEGIN_SHIFT]


@inline
def _lengthen(paths: Ints, nodes: int, node: int, via: int, length: int) -> None:
    """Let a node reach all that `via` does, by a path of this length to it."""
    own, onwards = paths[node * nodes :], paths[via * nodes :]
    for other in range(nodes):
        own[other] = max(own[other], length + onwards[other])


@inline
def add_arc(lns: Lns, paths: Ints, source: int, target: int, length: int) -> bool:
    """Bring the paths up to date with an arc, unless it closes a circuit that is too long."""
    nodes, tail, head = lns.state[NODES], lns.node[source], lns.node[target]
    length += lns.shift[source] - lns.shift[target]
    if paths[head * nodes + tail] + length > 0:
        return False
    if length > paths[tail * nodes + head]:
        for node in range(nodes):
            reach = paths[node * nodes + tail]
            if reach > NO_PATH and reach + length > paths[node * nodes + head]:
                _lengthen(paths, nodes, node, head, reach + length)
    return True


@routine
def tighten(lns: Lns, period: int) -> int:
    """The trial's shortest cycle time from this one on, or 0. Its starts go into the trial."""
    count, nodes, every = lns.state[ARCS], lns.state[NODES], lns.arcs
    arcs = Arcs(every[0][:count], every[1][:count], every[2][:count], every[3][:count])
    labels = Labels(lns.labels[0][:nodes], lns.labels[1][:nodes], lns.labels[2][:nodes])
    while True:
        for node in range(nodes):
            labels.distance[node] = 0
        node, length, height = raise_labels(arcs, labels, period, 1)
        if node < 0:
            break
        if height <= 0:
            return 0
        period = -(-length // height)
    origin = labels.distance[lns.node[0]] + lns.offset[0] + lns.lap[0] * period
    for event in range(len(lns.node)):
        start = labels.distance[lns.node[event]] + lns.offset[event] + lns.lap[event] * period
        lns.trial[START, event] = start - origin
    return period
