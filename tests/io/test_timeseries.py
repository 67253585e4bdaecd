"""Correlation layers, against np.corrcoef."""

import subprocess
import sys

import mne
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

import multilayer_mod as mm
from multilayer_mod.model.network import store_of
from multilayer_mod.model.store import by_supra_index


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def assert_correlates(net, layer, signals):
    np.testing.assert_allclose(net.adjacency(layer).toarray(), np.corrcoef(signals) - np.eye(len(signals)), atol=1e-12)


def info(bads=()):
    made = mne.create_info(["Fz", "Cz", "EOG", "Pz", "STI", "Oz"], 100, ["eeg", "eeg", "eog", "eeg", "stim", "eeg"])
    made["bads"] = list(bads)
    return made


def test_leading_axes_are_aspects_and_the_input_is_kept():
    signals = noise(2, 3, 4, 30)
    net = mm.from_timeseries(signals, nodes=list("abcd"), aspects=["subject", "trial"])
    assert (net.aspects, net.ordered, net.directed) == (("subject", "trial"), (), False)
    assert net.nodes.tolist() == list("abcd")
    for layer in np.ndindex(2, 3):
        assert_correlates(net, layer, signals[layer])
    assert np.array_equal(signals, noise(2, 3, 4, 30))


@given(st.integers(3, 30), st.none() | st.integers(1, 40))
def test_windows(window, step):
    signals = noise(2, 4, 30)
    net = mm.from_timeseries(signals, window=window, step=step, aspects="subject")
    starts = [start for start in range(30) if start % (step or window) == 0 and start + window <= 30]
    assert net.layers.tolist() == [(subject, start) for subject in (0, 1) for start in starts]
    assert net.ordered == ("window",)
    for subject, start in net.layers:
        assert_correlates(net, (subject, start), signals[subject, :, start : start + window])


def test_windows_run_in_order_under_any_name():
    net = mm.from_timeseries(noise(3, 30), window=10, aspects="piece")
    assert net.ordered == ("piece",)
    coupled = mm.supra_adjacency(net, omega=1).toarray()
    assert (coupled[0, 3], coupled[0, 6]) == (1, 0)
    assert mm.from_timeseries(noise(3, 30), window=10, ordered=False).ordered == ()


def test_recordings_of_unequal_length():
    signals = {("ann", "rest"): noise(3, 20), ("bob", "rest"): noise(3, 30)}
    assert_correlates(mm.from_timeseries(signals), ("bob", "rest"), signals["bob", "rest"])
    assert len(mm.from_timeseries(signals, window=10).layers) == 5


@pytest.mark.parametrize(
    "form",
    [np.ndarray.tolist, list, iter, lambda x: dict(enumerate(x)), lambda x: pd.DataFrame(x.T).convert_dtypes()],
)
def test_forms_of_one_recording(form):
    net = mm.from_timeseries(form(noise(3, 20)))
    assert len(net.layers) == 1
    assert_correlates(net, 0, noise(3, 20))


def test_frames_are_matched_by_name():
    frame = pd.DataFrame(noise(20, 3), columns=list("abc"))
    net = mm.from_timeseries([frame, frame[["c", "a", "b"]]])
    assert_correlates(net, 1, frame.to_numpy().T)
    assert_correlates(mm.from_timeseries(frame, nodes=["c", "a"]), 0, frame[["c", "a"]].to_numpy().T)


@pytest.mark.parametrize("scale", [1e-200, 1e-15, 1e200])
def test_the_unit_does_not_matter(scale):
    assert_correlates(mm.from_timeseries(scale * noise(3, 20)), 0, noise(3, 20))


def test_small_integers_do_not_overflow():
    signals = np.random.default_rng(0).integers(-128, 128, (3, 20), dtype=np.int8)
    assert_correlates(mm.from_timeseries(signals), 0, signals.astype(float))


def test_a_constant_channel_gets_zeros_and_one_warning():
    signals = noise(3, 30)
    signals[1, 10:] = 0.1
    with pytest.warns(mm.MultilayerWarning, match=r"'b' in 2 layers \(10, 20\)") as caught:
        net = mm.from_timeseries(signals, window=10, nodes=list("abc"))
    assert len(caught) == 1 and caught[0].filename == __file__
    assert_correlates(net, 0, signals[:, :10])
    r = np.corrcoef(signals[[0, 2], 10:20])[0, 1]
    np.testing.assert_allclose(net.adjacency(10).toarray(), [[0, 0, r], [0, 0, 0], [r, 0, 0]])


def smooth(*shape):
    return lfilter([1], [1, -0.6], noise(*shape))


@pytest.mark.parametrize("signals", [noise(4, 20), noise(30, 100), smooth(200, 150), smooth(60, 60), smooth(400, 50)])
def test_the_note_on_transposing_is_for_transposed_input(signals):
    signals = signals + 100 * noise(len(signals), 1)
    assert "transpose" in repr(mm.from_timeseries(signals.T))
    assert "transpose" in repr(mm.from_timeseries(pd.DataFrame(signals)))
    assert "transpose" not in repr(mm.from_timeseries(signals))


@pytest.mark.parametrize("size", [4, 10, 50])
def test_nodes_sorted_by_group_do_not_look_like_time(size):
    sources = np.random.default_rng(1).normal(size=(100 // size, 120))
    assert "transpose" not in repr(mm.from_timeseries(2 * sources.repeat(size, axis=0) + noise(100, 120)))


def test_real_scans_are_told_from_their_transposes(data):
    paths = sorted(data.glob("fmri/*/timeseries_cc200.csv"))
    assert paths
    for path in paths:
        scan = np.loadtxt(path, delimiter=",")
        assert ["transpose" in repr(mm.from_timeseries(each)) for each in (scan, scan.T)] == [False, True]


def test_mne_objects_give_their_good_data_channels():
    signals = noise(3, 6, 40)
    epochs = mne.EpochsArray(signals, info(["Cz"]), verbose="error")
    net = mm.from_timeseries(epochs)
    assert (net.nodes.tolist(), net.aspects) == (["Fz", "Pz", "Oz"], ("trial",))
    assert_correlates(net, 2, signals[2, [0, 3, 5]])
    assert_correlates(mm.from_timeseries(epochs.average()), 0, signals.mean(axis=0)[[0, 3, 5]])
    raw = mne.io.RawArray(signals[0], info(), verbose="error")
    assert_correlates(mm.from_timeseries(raw, window=20), 20, signals[0, [0, 1, 3, 5], 20:])
    with pytest.raises(mm.InputError, match="no good data channel"):
        mm.from_timeseries(raw.pick(["STI"]))


def test_a_channel_that_is_bad_in_one_recording_is_missing_there():
    signals = noise(6, 40)
    raws = {name: mne.io.RawArray(signals, info(bads), verbose="error") for name, bads in [("a", ["Cz"]), ("b", [])]}
    net = mm.from_timeseries(raws)
    assert net.nodes[~net.present[0]].tolist() == ["Cz"] and net.present[1].all()
    assert_correlates(net, "b", signals[[info().ch_names.index(node) for node in net.nodes]])


def test_spans_annotated_as_bad_are_left_out():
    raw = mne.io.RawArray(noise(6, 300), info(), verbose="error")
    raw.set_annotations(mne.Annotations([0.75, 2.5], [1.0, 0.25], ["BAD_blink", "stimulus"]))
    good = noise(6, 300)[[0, 1, 3, 5]]
    assert_correlates(mm.from_timeseries(raw), 0, np.delete(good, np.s_[75:175], axis=1))
    net = mm.from_timeseries(raw, window=50)
    assert net.layers.tolist() == [0, 175, 225] and "100 samples annotated as bad" in repr(net)
    assert_correlates(net, 175, good[:, 175:225])
    with pytest.raises(mm.InputError, match="at most 125 samples in a row"):
        mm.from_timeseries(raw, window=126)


@pytest.mark.parametrize("date", [None, 1e9])
@pytest.mark.parametrize("mark", [None, "boundary", "BAD_", "EDGE"])
def test_no_window_spans_a_join(date, mark):
    parts = [noise(6, 500)[:, :250], noise(6, 500)[:, 250:] + 20]
    pieces = parts if mark is None else [np.hstack(parts)]
    raws = [mne.io.RawArray(piece, info(), first_samp=70, verbose="error").set_meas_date(date) for piece in pieces]
    raw = mne.concatenate_raws(raws)
    if mark:
        raw.set_annotations(mne.Annotations([2.5], [0], [mark]))
    raw.crop(0.2)
    before, after = parts[0][[0, 1, 3, 5], 20:], parts[1][[0, 1, 3, 5]]
    net = mm.from_timeseries(raw, window=100, step=60)
    assert net.layers.tolist() == [0, 60, 120, 230, 290, 350]
    assert_correlates(net, 230, after[:, :100])
    centred = [part - part.mean(axis=1, keepdims=True) for part in (before, after)]
    assert_correlates(mm.from_timeseries(raw), 0, np.hstack(centred))


def test_censored_samples_are_left_out_of_their_windows():
    signals = noise(3, 40)
    signals[:, [3, 4, 12, *range(22, 28)]] = np.nan
    with pytest.warns(mm.MultilayerWarning, match="no edges: 20") as caught:
        net = mm.from_timeseries(np.ma.masked_invalid(signals), window=10)
    assert len(caught) == 1 and "9 samples with NaN" in repr(net) and net.adjacency(20).nnz == 0
    for start in 0, 10, 30:
        assert_correlates(net, start, pd.DataFrame(signals[:, start : start + 10]).dropna(axis=1).to_numpy())


def test_a_gap_in_one_signal_is_left_out_for_all_and_a_lost_signal_is_a_missing_node():
    signals = noise(2, 4, 20)
    signals[0, 1, 15] = signals[1, 3, 2:] = np.nan
    with pytest.warns(mm.MultilayerWarning, match="The signals 'b' are NaN"):
        net = mm.from_timeseries(signals, nodes=list("abcd"))
    assert_correlates(net, 0, np.delete(signals[0], 15, axis=1))
    assert net.present.tolist() == [[True] * 4, [True, True, True, False]] and "mostly NaN: 'd'" in repr(net)
    np.testing.assert_allclose(net.adjacency(1).toarray()[:3, :3] + np.eye(3), np.corrcoef(signals[1, :3]))


def test_the_network_keeps_its_own_copy_of_the_signals():
    signals = noise(3, 20)
    net = mm.from_timeseries(signals, window=10).with_layers(["early", "late"])
    signals[:] = 0
    assert (net._signals.layers().within != by_supra_index(store_of(net)).within).nnz == 0 < net.n_edges


def test_arrays_do_not_load_mne():
    code = "import sys, multilayer_mod as mm; mm.from_timeseries([[1, 2, 4], [3, 1, 2]]); print('mne' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


GAP = np.where(np.arange(60).reshape(3, 20) == 35, np.inf, noise(3, 20))


@pytest.mark.parametrize(
    ("signals", "options", "message"),
    [
        ({"ann": GAP}, {"window": 10, "nodes": list("abc")}, "'ann' has inf at sample 15 of node 'b'"),
        (np.full((3, 20), np.nan), {}, "No layer has enough samples"),
        (np.where(np.eye(3).repeat(5, axis=1), np.nan, 1), {}, "only if all nodes"),
        (np.where(np.eye(3).repeat(5, axis=1), 1, np.nan), {}, "only if all nodes"),
        (noise(3, 20), {"window": 2}, "at least 3"),
        (noise(3, 20), {"window": 4.0}, "samples, not seconds"),
        (noise(3, 20), {"window": 21}, "20 samples of 3 nodes, but window is 21"),
        (noise(3, 20), {"window": 5, "step": 0}, "step is 0"),
        (noise(3, 20), {"step": 5}, "without window"),
        (noise(20, 2), {}, "needs 3.*transpose"),
        (noise(20, 3), {"nodes": list("abc")}, "20 nodes, but nodes names 3.*transpose"),
        (np.broadcast_to(0.0, (10**6, 8)), {}, "1,000,000 nodes of 8 samples.*transpose"),
        (noise(20), {}, r"shape \(20,\)"),
        (noise(3, 20) * 1j, {}, "complex"),
        (noise(3, 20), {"nodes": list("aab")}, "more than once"),
        (noise(2, 3, 20), {"aspects": ["a", "b"]}, "aspects has 2 names"),
        ([noise(3, 20), noise(4, 20)], {}, "4 nodes, but the first one has 3"),
        ([noise(3, 20), noise(2, 3, 20)], {}, "different depths"),
        ([[1, 2, 3], [1, 2]], {}, "one length"),
        ([], {}, "no signals"),
        ("eeg.edf", {}, "Give an array"),
        (pd.DataFrame({"when": list("xyz"), "a": [1, 2, 4]}), {}, "'when' do not hold"),
        (pd.DataFrame(noise(9, 2), columns=["a", "b"]), {"nodes": ["z"]}, "'z'"),
    ],
)
def test_bad_input(signals, options, message):
    with pytest.raises(mm.InputError, match=message):
        mm.from_timeseries(signals, **options)


def test_the_eeg_table(data):
    """The values come from a separate dense implementation."""
    with pytest.warns(mm.MultilayerWarning, match="'CZ' in 3 layers"):
        net = mm.datasets.load("eeg")
    negative = np.minimum([net.adjacency(layer).toarray() for layer in net.layers], 0)
    for omega, quality, sizes, between in [
        (0.01, 41366.74, [3416, 2684], 94.1),
        (0.1, 94402.47, [3404, 2696], 94.1),
        (1, 634534.11, [3318, 2782], 93.5),
    ]:
        found = mm.mspec(net, omega=omega, coupling="categorical")
        apart = found.labels[:, :, None] != found.labels[:, None, :]
        assert (round(found.quality, 2), found.sizes.tolist()) == (quality, sizes)
        assert round(100 * negative[apart].sum() / negative.sum(), 1) == between
