"""Edge tables."""

import pytest

import multilayer_mod as mm


@pytest.mark.filterwarnings("error")
def test_a_third_number_is_the_weight_even_where_pairs_repeat(tmp_path):
    (path := tmp_path / "edges.txt").write_text("a b 1\na b 2\nb c 2\n")
    net = mm.read(path)
    assert net.adjacency(0)[0, 1] == 3 and "weight is column 2" in repr(net)
    assert list(mm.read(path, source=0, target=1, layer=2).layers) == [1, 2]
