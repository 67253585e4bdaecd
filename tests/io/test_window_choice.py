"""The window that is chosen for a log, and the calendar's windows from any start."""

import re

import numpy as np
import pandas as pd
import pytest

import multilayer_mod as mm

START = pd.Timestamp("2024-03-04")


def log(n_contacts, n_days=20, n_people=60):
    rng = np.random.default_rng(0)
    sources = rng.integers(n_people, size=n_contacts)
    targets = (sources + rng.integers(1, n_people, n_contacts)) % n_people
    times = START + pd.to_timedelta(np.sort(rng.integers(n_days * 86400, size=n_contacts)), "s")
    return pd.DataFrame({"time": times, "source": sources, "target": targets})


def window_of(net):
    return re.search(r"the window is '?([^',]+)", repr(net))[1]


def mean_partners(contacts, length):
    both = pd.concat([contacts, contacts.rename(columns={"source": "target", "target": "source"})])
    return both.groupby([both["time"].dt.floor(length), "source"])["target"].nunique().mean()


@pytest.mark.parametrize(("n_contacts", "window", "shorter"), [(9000, "1D", "4h"), (50_000, "4h", "2h")])
def test_it_is_the_shortest_with_ten_partners(n_contacts, window, shorter):
    contacts = log(n_contacts)
    assert mean_partners(contacts, shorter) < 10 <= mean_partners(contacts, window)
    net = mm.from_contacts(contacts)
    assert net.layers.equals(mm.from_contacts(contacts, window=window).layers) and "10 partners" in repr(net)


def test_a_sparse_log_keeps_some_layers():
    net = mm.from_contacts(log(100))
    assert window_of(net) == "day" and "few layers" in repr(net)


@pytest.mark.parametrize("per_second", [1, 10**3, 10**9])
def test_it_does_not_turn_on_how_the_times_are_written(tmp_path, per_second):
    contacts = log(5000)
    seconds = (contacts["time"] - pd.Timestamp(0)) // pd.Timedelta("1s")
    contacts.assign(time=seconds * per_second).sample(frac=1, random_state=0).to_csv(tmp_path / "log.csv", index=False)
    read, wanted = mm.read(tmp_path / "log.csv"), mm.from_contacts(contacts)
    assert read.layers.tolist() == wanted.layers.tolist() and read.n_edges == wanted.n_edges


def test_the_parts_of_a_log_get_one_window(tmp_path):
    contacts = log(5000)
    contacts[::50].to_csv(tmp_path / "calls.csv", index=False)
    contacts.to_csv(tmp_path / "texts.csv", index=False)
    net = mm.read(tmp_path)
    assert len(net.aspects) == 2 and window_of(net) == "day" and len(net.layers.unique("time")) == 20


@pytest.mark.parametrize("times", [[5.0], [5, 5], [0.001, 0.002], [0, 1e15], [START], [pd.Timedelta("1h")]])
def test_the_shortest_logs(times):
    net = mm.from_contacts(pd.DataFrame({"time": times, "source": "a", "target": "b"}))
    assert sum(net.adjacency(layer)[0, 1] for layer in net.layers) == len(times)


@pytest.mark.parametrize("as_unix", [False, True])
@pytest.mark.parametrize(
    ("window", "start", "firsts"),
    [
        ("year", "2010-06-01", ["2019-06-01", "2020-06-01"]),
        ("year", "June", ["2019-06-01", "2020-06-01"]),
        ("quarter", "2020-02-01", ["2020-05-01", "2021-05-01"]),
        ("month", "2020-01-15", ["2020-05-15", "2021-05-15"]),
        ("week", "2020-05-27", ["2020-05-27", "2021-05-26"]),
        ("day", "2020-01-01 04:00", ["2020-05-31 04:00", "2021-05-31 04:00"]),
    ],
)
def test_a_calendar_window_begins_at_the_start(window, start, firsts, as_unix):
    times = pd.to_datetime(["2020-05-31 23:00", "2020-06-01 01:00", "2021-05-31 12:00"])
    times = (times - pd.Timestamp(0)) // pd.Timedelta("1s") if as_unix else times
    net = mm.from_contacts(pd.DataFrame({"time": times, "source": "a", "target": "b"}), window=window, start=start)
    assert net.layers.tolist() == pd.to_datetime(firsts).tolist()


@pytest.mark.parametrize("as_unix", [False, True])
def test_a_number_is_no_month(as_unix):
    contacts = log(50)
    contacts["time"] = (contacts["time"] - pd.Timestamp(0)) // pd.Timedelta("1s") if as_unix else contacts["time"]
    with pytest.raises(mm.InputError, match="start is 6"):
        mm.from_contacts(contacts, window="year", start=6)


def test_chosen_months_follow_the_local_clock_as_given_ones_do(tmp_path):
    evenings = pd.date_range("2024-01-01 20:00", periods=200, freq="D", tz="America/Los_Angeles")
    pd.DataFrame({"time": evenings, "source": "a", "target": "b"}).to_csv(tmp_path / "log.csv", index=False)
    net = mm.from_contacts(tmp_path / "log.csv")
    assert window_of(net) == "month" and [net.adjacency(at)[0, 1] for at in range(4)] == [31, 29, 31, 30]
