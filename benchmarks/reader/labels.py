"""Bringing the V and S counts within 5% of the experts', in the Templates tab."""

import statistics

import numpy as np
from PyQt6.QtCore import Qt

from benchmarks.reader.hands import Hands
from benchmarks.reader.truth import Truth
from workstation import Bools, Floats, Ints, runs
from workstation.gui.templates.members import Members
from workstation.gui.templates.orders import Order, by_timing
from workstation.gui.templates.tile_grid import TileGrid
from workstation.gui.workspace import Workspace

_MOST_ROUNDS = 2000
_Keys = Qt.KeyboardModifier


def mend_counts(workspace: Workspace, hands: Hands, truth: Truth) -> None:
    """Each time by the template in which most can be gained."""
    # A template relabelled whole may take right beats with it, so those get another turn.
    mended_s: list[float] = []
    for _ in range(_MOST_ROUNDS):
        analysis = hands.settled()
        excess = {label: truth.excess(analysis, label) for label in "VS"}
        if not (label := next((label for label, count in excess.items() if count), "")):
            return
        found, true = analysis.beats.label, truth.labels_for(analysis)
        wrong = (found != true) & ((found if excess[label] > 0 else true) == label)
        wrong &= ~np.isin(analysis.beat_times_s, mended_s)
        if not wrong.any():
            return
        hands.show_tab("Templates")
        tab = workspace.tab("Templates")
        n = int(np.argmax([wrong[template.rows].sum() for template in tab.templates]))
        rows = tab.templates[n].rows
        new = statistics.mode(true[rows[wrong[rows]]].tolist())
        _choose(hands, tab.grid, [(n, n)])
        if 2 * (true[rows] == new).sum() <= len(rows):
            wanted = wrong & (true == new)
            rows = _pick(hands, tab.members, wanted, abs(excess[label]), analysis.beats.rr_s)
        mended_s += analysis.beat_times_s[rows[true[rows] == new]].tolist()
        hands.press(new)


def _pick(hands: Hands, members: Members, wanted: Bools, count: int, rr_s: Floats) -> Ints:
    """Chooses `count` beats or more, all `wanted`, in the order by timing that suits best."""
    orders, rows = [*Order], np.sort(members.rows)

    def keys_to(order: Order) -> int:
        return (orders.index(order) - orders.index(members.chosen_order)) % len(orders)

    def cost(order: Order) -> int:
        return keys_to(order) + 2 * len(_stretches(wanted[by_timing(rows, rr_s, order)], count))

    best = min((order for order in orders if order is not Order.UNLIKENESS), key=cost)
    hands.press(*["O"] * keys_to(best))
    _choose(hands, members.grid, _stretches(wanted[members.rows], count))
    assert wanted[members.chosen_rows].all()
    return members.chosen_rows


def _stretches(wanted: Bools, count: int) -> list[tuple[int, int]]:
    """The first and the last tile of the fewest that hold `count`."""
    starts, stops = runs(wanted)
    longest = np.argsort(starts - stops, kind="stable")
    taken = np.sort(longest[: np.searchsorted(np.cumsum((stops - starts)[longest]), count) + 1])
    return list(zip(starts[taken].tolist(), (stops[taken] - 1).tolist(), strict=True))


def _choose(hands: Hands, grid: TileGrid, stretches: list[tuple[int, int]]) -> None:
    """A tile out of view costs a drag of the scroll bar."""

    def is_in_view(tile: int) -> bool:
        return grid.page.rect().contains(grid.box(tile).toRect())

    def reveal(tile: int) -> None:
        if not is_in_view(tile):
            hands.drag_bar(grid.verticalScrollBar(), int(grid.box(tile).top()))

    for n, (first, last) in enumerate(stretches):
        keys = _Keys.ControlModifier if n else _Keys.NoModifier
        reveal(first)
        if first != last and is_in_view(last):
            hands.drag(grid.page, grid.box(first).center(), grid.box(last).center(), keys)
            continue
        hands.click(grid.page, grid.box(first).center(), keys)
        if first != last:
            reveal(last)
            hands.click(grid.page, grid.box(last).center(), keys | _Keys.ShiftModifier)
