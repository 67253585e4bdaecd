"""NumPy and MATLAB files."""

import io
import struct
import zlib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from reading import reader
from scipy import sparse
from scipy.io import savemat

import multilayer_mod as mm

STACK = np.arange(18.0).reshape(2, 3, 3) % 5
NAMES = ["007", "Zoë", "=1"]


def saved(save, *args, **keywords):
    file = io.BytesIO()
    save(file, *args, **keywords)
    return file.getvalue()


def cells(items, shape=-1):
    array = np.empty(len(items), dtype=object)
    for at, item in enumerate(items):
        array[at] = item
    return array.reshape(shape)


def mat(compress=False, **variables):
    return b"MATLAB 5.0 MAT-file".ljust(116) + saved(savemat, variables, do_compression=compress)[116:]


def dense(net):
    return np.array([net.adjacency(layer).toarray() for layer in net.layers])


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return reader(tmp_path_factory.mktemp("arrays"), "no_ending")


WRITERS = {
    "npy": lambda stack: saved(np.save, stack),
    "npy, layers last": lambda stack: saved(np.save, np.moveaxis(stack, 0, -1)),
    "npz": lambda stack: saved(np.savez, *stack),
    "npz, compressed": lambda stack: saved(np.savez_compressed, A=stack),
    "npz, sparse": lambda stack: saved(sparse.save_npz, sparse.coo_array(stack)),
    "mat": lambda stack: mat(A=np.moveaxis(stack, 0, -1)),
    "mat, cells": lambda stack: mat(A=cells(stack)),
    "mat, sparse": lambda stack: mat(A=cells([sparse.csc_array(layer) for layer in stack])),
    "mat, struct": lambda stack: mat(data={"A": cells(stack)}),
    "mat, compressed": lambda stack: mat(True, A=cells(stack)),
}


@pytest.mark.parametrize("writer", WRITERS)
@given(stack=arrays(float, st.sampled_from([(1, 2, 2), (2, 3, 3), (5, 3, 3)]), elements=st.sampled_from([0, 1, -2.5])))
def test_round_trip(read, writer, stack):
    assert np.array_equal(dense(read(WRITERS[writer](stack), directed=True, loops=True)), stack)


@pytest.mark.filterwarnings("ignore::multilayer_mod.MultilayerWarning")
@pytest.mark.parametrize("writer", WRITERS)
@given(changes=st.lists(st.tuples(st.integers(0, 2000), st.integers(0, 255)), max_size=3), cut=st.integers(1, 2000))
def test_damage_gives_a_network_or_our_error(read, writer, changes, cut):
    raw = bytearray(WRITERS[writer](STACK))
    for at, byte in changes:
        raw[at % len(raw)] = byte
    with suppress(mm.InputError):
        assert np.isfinite(dense(read(raw[:cut]))).all()


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "bsr", "dia"])
def test_sparse_npz(read, form):
    assert np.array_equal(dense(read(saved(sparse.save_npz, sparse.csr_array(STACK[0]).asformat(form)))), STACK[:1])


def test_a_grid_of_cells_has_two_aspects(read):
    net = read(mat(A=cells([STACK[0] * k for k in range(1, 7)], (2, 3))))
    assert net.layers.levshape == (2, 3)
    assert np.array_equal(net.adjacency((1, 0)).toarray(), 4 * STACK[0])


def test_names(read):
    net = read(mat(A=cells(STACK), labels=cells(NAMES), which=cells(["alpha", "beta"])))
    assert list(net.nodes) == NAMES and list(net.layers) == ["alpha", "beta"]
    net = read(mat(A=cells(STACK), first=cells(NAMES), second=cells(list("abc"))))
    assert list(net.nodes) == [0, 1, 2] and "left out: 'first', 'second'" in repr(net)


def test_a_cube_goes_by_symmetry_and_then_by_custom(read):
    cube = np.random.default_rng(0).random((3, 3, 3))
    symmetric = cube + cube.swapaxes(1, 2)
    assert np.array_equal(dense(read(saved(np.save, np.moveaxis(symmetric, 0, -1)))), symmetric)
    assert np.array_equal(dense(read(mat(A=symmetric))), symmetric)
    for raw in saved(np.save, cube), mat(A=np.moveaxis(cube, 0, -1)):
        assert np.array_equal(dense(read(raw)), cube) and "override: layers_last=" in repr(read(raw))


def test_several_networks_need_a_choice(read):
    raw = mat(A=cells(STACK), B=cells(2 * STACK))
    with pytest.raises(mm.InputError, match="network='A'"):
        read(raw)
    assert np.array_equal(dense(read(raw, network="B")), 2 * STACK)
    assert list(read(raw, network=[1, 0]).layers) == [("B", 0), ("B", 1), ("A", 0), ("A", 1)]


def test_unaligned(read):
    assert read(saved(np.save, np.diag([1, 0, 1])), aligned=False).present.tolist() == [[True, False, True]]


def patched(raw, at, number):
    return raw[:at] + struct.pack("=i", number) + raw[at + 4 :]


ENDLESS = zlib.compress(struct.pack("=II", 14, 64) + bytes(10**6))
WILD = {"format": "csr", "shape": [2, 2], "data": [1.0], "indices": [10**8], "indptr": [0, 1, 1]}
REFUSED = {
    "cannot be read as a MATLAB file": (b"MATLAB 7.0 MAT-file".ljust(124) + b"\0\2IM").ljust(512) + b"\x89HDF",
    "Octave's text": b"# Created by Octave 9\n# name: A\n",
    "Python objects": saved(np.save, cells(STACK)),
    "too short": saved(np.save, STACK).replace(b"(2, 3, 3), }" + b" " * 12, b"(2, 3000000, 3000000), }"),
    "indices": saved(np.savez, **WILD),
    "would take": saved(sparse.save_npz, sparse.coo_array((10**11, 10**11))),
    "does not match": patched(mat(A=cells(STACK)), 164, 2**31 - 1),  # the number of cells
    "class and size": patched(mat(A=STACK[0]), 176, 200),  # the type of the numbers
    "length that it declares": mat() + struct.pack("=II", 15, len(ENDLESS)) + ENDLESS,
    "no square matrix": saved(np.save, np.ones((5, 3))),
    r"cell \(1,\)": mat(A=cells([STACK[0], np.zeros((0, 0))])),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(read, message):
    with pytest.raises(mm.InputError, match=message):
        read(REFUSED[message])
