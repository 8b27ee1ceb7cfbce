"""The network as the arrays that the large neighbourhood kernels read."""

from math import ceil

import numpy as np

from taktplan.shop.evaluate.handovers import Handovers
from taktplan.shop.evaluate.order import return_arcs
from taktplan.shop.kernels.lns.state import MOST_NODES, MOST_REMOVED, Net
from taktplan.shop.problem.arrays import Flags, Ints
from taktplan.shop.problem.network import joined, rows
from taktplan.shop.problem.shop import Shop

# With operators, the most holds that a round aims to remove.
_LARGEST_REMOVAL = 24
# How often it removes a slice of time instead of whole pieces. More pays with operators, and
# where pieces are short and can wait.
_FEW_SLICES, _MANY_SLICES, _SHORT_PIECE = 15, 40, 6


def chains(shop: Shop) -> int:
    """Events that keep their distances count as one."""
    return shop.events - int(shop.rigid.sum())


def fine_net(shop: Shop, *, batch: bool) -> Net:
    """In fine time."""
    nodes, count, resources = chains(shop), len(shop.holds.step), shop.resources
    window = count if nodes < MOST_NODES else (MOST_NODES - MOST_REMOVED // 2) * count // nodes
    # A return's height is set by the search. Here that column names the piece instead.
    arcs = shop.arcs._replace(height=np.full(len(shop.arcs.source), -1))
    if not batch:
        arcs = joined(arcs, return_arcs(shop, Handovers(*[np.arange(shop.pieces)] * 2)))
    arcs = rows(arcs, np.argsort(arcs.of, kind="stable"))
    members, first_member = _members(shop)
    is_short = shop.pieces < nodes <= _SHORT_PIECE * shop.pieces
    return Net(
        batch=batch,
        first=shop.first,
        first_step=shop.first_step,
        pool=shop.pool,
        length=shop.by_pool(shop.fine_lengths),
        returns=np.flatnonzero(arcs.height >= 0),
        events=_table(shop.event_step, shop.onward.sign, shop.rigid),
        arcs=_table(
            arcs.source, arcs.target, shop.fine(arcs.fixed), arcs.sign, arcs.of, arcs.height
        ),
        first_arc=np.searchsorted(arcs.of, np.arange(count + 1)),
        holds=_holds(shop),
        members=members,
        first_member=first_member,
        places=np.minimum(resources.places, shop.most_pallets),
        is_ring=resources.is_ring,
        is_batched=resources.batched & batch,
        first_operator=resources.nowhere + 1,
        site=shop.choice_site,
        walk_table=shop.walks.table,
        walks=shop.fine(shop.walks.times)[shop.walks.entries],
        has_pools=bool((~resources.is_ring & (resources.places > 0)).any()),
        has_changeover_tasks=bool(shop.holds.is_changeover.any()),
        window=window,
        largest_removal=_LARGEST_REMOVAL,
        slice_percent=_MANY_SLICES if resources.has_operators or is_short else _FEW_SLICES,
        typical_time=max(1, int(shop.fine_time.mean())),
        tick=ceil(shop.scale),
    )


def _holds(shop: Shop) -> Ints:
    holds, begin, end = shop.holds, shop.holds.begin, shop.holds.end
    changeover_task = np.full(len(holds.step), -1)
    changeover_task[holds.step[holds.is_changeover]] = np.flatnonzero(holds.is_changeover)
    return _table(
        *(shop.piece[begin.event], holds.step, holds.destination),
        *(begin.event, shop.fine(begin.fixed), end.event, shop.fine(end.fixed), end.sign),
        *(holds.prior, holds.is_optional, holds.is_changeover, changeover_task),
    )


def _members(shop: Shop) -> tuple[Ints, Ints]:
    """A step's own holds, and the carry to it if its machine is a choice."""
    holds = shop.holds
    is_open = np.diff(shop.first_choice)[holds.destination] > 1
    carries = np.flatnonzero((holds.destination != holds.step) & is_open)
    owner = np.concatenate((holds.step, holds.destination[carries]))
    by_owner = np.argsort(owner, kind="stable")
    members = np.concatenate((np.arange(len(holds.step)), carries))[by_owner]
    return members, np.searchsorted(owner[by_owner], np.arange(shop.steps + 1))


def _table(*columns: Ints | Flags) -> Ints:
    return np.ascontiguousarray(np.stack(columns, 1), np.int64)
