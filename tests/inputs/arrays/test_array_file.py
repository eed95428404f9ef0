import contextlib
import io
import struct
import tracemalloc
import zipfile
import zlib

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from tests.inputs.files import (
    MATLAB_WRITERS,
    array_file,
    data_file,
    mat_v5,
    mat_v7,
    npz,
    written,
)
from wavebound.inputs.arrays.array_file import list_variables
from wavebound.inputs.errors import InputError

CUBE = np.arange(24.0).reshape(2, 3, 4)


def load(file):
    return {name: variable.load() for name, variable in list_variables(file).items()}


@pytest.mark.parametrize("write", [npz, *MATLAB_WRITERS])
def test_arrays_keep_their_axes(write):
    file = array_file(write, {"a": CUBE, "h": CUBE * (1 + 2j), "name": "harq"})
    listed = list_variables(file)
    assert (listed["h"].shape, listed["h"].kind) == ((2, 3, 4), "complex")
    data = load(file)
    np.testing.assert_array_equal(data["a"], CUBE)
    np.testing.assert_array_equal(data["h"], CUBE * (1 + 2j))
    assert data["name"] == "harq"


@pytest.mark.parametrize("write", MATLAB_WRITERS)
def test_matlab_containers(write):
    sparse = scipy.sparse.csc_array(np.triu(CUBE[1]))
    given = {"cell": [CUBE, "x"], "rows": [{"n": 1.0}, {"n": 2.0}], "one": {"flag": True}}
    data = load(array_file(write, given | {"sparse": sparse, "empty": np.empty((0, 0))}))
    np.testing.assert_array_equal(data["cell"][0], CUBE)
    np.testing.assert_array_equal(data["sparse"], sparse.toarray())
    assert [row["n"].item() for row in data["rows"]] == [1, 2]
    assert data["one"]["flag"].item() is True
    assert data["empty"].size == 0


class Bomb:
    def __reduce__(self):
        return pytest.fail, ("the file was unpickled",)


def test_nothing_is_unpickled():
    objects = np.array([Bomb()])
    for file in array_file(npz, {"a": objects}), data_file("a.npy", written(np.save, objects)):
        with pytest.raises(InputError, match="never loaded"):
            load(file)


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return written(np.lib.format.write_array_header_1_0, header)


def zipped(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("a.npy", content)
    return stream.getvalue()


def with_shape(value, rows, columns):
    content = bytearray(mat_v5({"a": value}))
    struct.pack_into("<ii", content, 160, rows, columns)
    return bytes(content)


def compressed_with_size(size):
    content = mat_v5({"a": CUBE})
    packed = zlib.compress(struct.pack("<II", 14, size) + content[136:])
    return content[:128] + struct.pack("<II", 15, len(packed)) + packed


def hdf5(fill):
    stream = io.BytesIO()
    with h5py.File(stream, "w") as file:
        fill(file)
    return stream.getvalue()


def refer_to_itself(file):
    cell = file.create_dataset("a", (1, 1), h5py.ref_dtype)
    cell[0, 0] = cell.ref


def nested(depth):
    return [nested(depth - 1)] if depth else 1.0


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.npy", npy_header((10**5, 10**5)), "too large"),
        ("a.npy", npy_header((10**4, 10**4)), "ends too early"),
        ("a.npz", zipped(npy_header((10**4, 10**4))), "ends too early"),
        ("a.npz", b"not an archive", "not a NumPy file"),
        ("a.mat", b"# Created by Octave", "option -v7"),
        ("a.mat", with_shape(1.0, 10**5, 10**5), "too large"),
        ("a.mat", with_shape(1.0, 10**4, 10**4), "size that it declares"),
        ("a.mat", with_shape([1.0], 10**4, 10**4), "unpacks to more"),
        ("a.mat", compressed_with_size(2**31), "unpacks to more"),
        ("a.mat", mat_v5({"a": nested(40)}), "nested too deeply"),
        ("a.mat", hdf5(lambda f: f.create_dataset("a", (10**5, 10**5), "f8")), "too large"),
        ("a.mat", hdf5(refer_to_itself), "nested too deeply"),
        ("a.mat", hdf5(lambda f: f.update(a=h5py.ExternalLink("b.h5", "/"))), "never followed"),
        (
            "a.mat",
            hdf5(lambda f: f.create_dataset("a", (1,), "f8", external=[("b.bin", 0, 8)])),
            "never read",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_allocate_nothing_big(name, content, message):
    list_variables(array_file(MATLAB_WRITERS[-1], {}))  # Imports are not part of the measurement.
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            load(data_file(name, content))
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("write", [npz, mat_v5, mat_v7])
def test_damage_is_only_ever_an_input_error(write):
    containers = {} if write is npz else {"b": [{"n": 1j, "c": ["x"]}] * 2}
    intact = array_file(write, {"a": CUBE[0], **containers})
    rng = np.random.default_rng(0)
    for position in range(len(intact.content)):
        damaged = bytearray(intact.content)
        damaged[position] = rng.integers(256)
        with contextlib.suppress(InputError):
            load(data_file(intact.name, bytes(damaged)))
    with pytest.raises(InputError, match="damaged"):
        load(data_file(intact.name, intact.content[:-9]))


@pytest.mark.parametrize("declared", [2, 9], ids=["as bytes", "as doubles"])
def test_a_logical_sparse_matrix_holds_bytes_whatever_it_declares(declared):
    flags = np.array([[1, 0], [1, 1]], bool)
    content = bytearray(written(scipy.io.savemat, {"a": scipy.sparse.csc_array(flags)}))
    content[-8] = declared
    loaded = list_variables(data_file("a.mat", bytes(content)))["a"].load()
    np.testing.assert_array_equal(loaded, flags)
