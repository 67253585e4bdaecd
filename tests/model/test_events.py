"""Events, against their definition with sets."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import multilayer_mod as mm

pytestmark = pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")


def events_of(labels, active=None):
    """With a loop at each active copy."""
    active = labels >= 0 if active is None else active
    net = mm.MultilayerNetwork.from_arrays([np.diag(row) for row in active], ordered=True, loops=True)
    return mm.detect(net, omega=0.1, fixed=labels)


def beginnings(before, now):
    def members(row, community):
        return set(np.flatnonzero(row == community))

    new, found = {}, set()
    for community in set(now) - {-1}:
        own = members(now, community)
        sources = [other for other in set(before) - {-1} if 2 * len(own & members(before, other)) > len(own)]
        if not sources and 5 * len(members(before, community)) <= len(own):
            found.add((community, None, len(own)))
        elif sources and 5 * len(own & members(before, community)) <= len(own):
            new[community] = sources[0]
    for community, other in new.items():
        if members(before, other) & members(now, other) or list(new.values()).count(other) > 1:
            found.add((community, other, len(members(now, community))))
    return found


@given(arrays(int, (4, 12), elements=st.integers(0, 3)), arrays(bool, (4, 12)))
def test_events_are_those_of_the_definition(labels, idle):
    idle[0, 0] = False
    found = events_of(labels, ~idle)
    rows, wanted = np.where(idle, -1, found.labels), set()
    for at in range(1, 4):
        for pair, kinds in ((at - 1, at), ("birth", "split")), ((at, at - 1), ("death", "merge")):
            wanted |= {(at, kinds[each[1] is not None], *each) for each in beginnings(*rows[list(pair)])}
    table = found.events().astype(object)
    assert set(table.where(table.notna(), None).itertuples(index=False, name=None)) == wanted


def test_stragglers_hide_no_split_and_no_merge():
    one, two = [0] * 40 + [1] * 2, [0] * 20 + [1] * 22
    events = events_of(np.array([one, two, one])).events()
    assert events.to_numpy().tolist() == [[1, "split", 1, 0, 22], [2, "merge", 1, 0, 22]]


@pytest.mark.parametrize("aligned", [True, False])
def test_idle_copies_hide_no_birth_and_no_death(aligned):
    lives = {0: range(2000, 2004), 10: range(2000, 2002), 20: range(2002, 2004)}
    rows = [
        (*pair, year) for at, years in lives.items() for year in years for pair in combinations(range(at, at + 8), 2)
    ]
    table = pd.DataFrame(rows, columns=["source", "target", "year"])
    events = mm.detect(mm.MultilayerNetwork.from_edgelist(table, layer="year", aligned=aligned), omega=0.5).events()
    assert events[["year", "event", "size"]].to_numpy().tolist() == [[2002, "birth", 8], [2002, "death", 8]]
