"""Files for tests, made in memory."""

import hashlib
import io
import itertools

import h5py
import numpy as np
import scipy.io
import scipy.sparse

from wavebound.inputs.data_file import DataFile


def data_file(name, content):
    content = content.encode() if isinstance(content, str) else content
    return DataFile(name, content, hashlib.sha256(content).hexdigest())


def written(write, *arguments, **keywords):
    """The bytes that `write(stream, ...)` writes."""
    stream = io.BytesIO()
    write(stream, *arguments, **keywords)
    return stream.getvalue()


def npz(variables):
    return written(np.savez_compressed, **variables)


def mat_v5(variables, **options):
    """Lists become cell arrays, or struct arrays if they hold dictionaries."""

    def convert(value):
        if isinstance(value, dict):
            return {name: convert(part) for name, part in value.items()}
        if not isinstance(value, list):
            return value
        names = list(value[0]) if value and isinstance(value[0], dict) else []
        array = np.empty(len(value), [(name, object) for name in names] or object)
        for index, item in enumerate(value):
            array[index] = tuple(convert(item).values()) if names else convert(item)
        return array

    return written(scipy.io.savemat, convert(variables), **options)


def mat_v7(variables):
    return mat_v5(variables, do_compression=True, oned_as="column")


def mat_v73(variables):
    """The layout that MATLAB's `save -v7.3` writes."""
    stream, numbers = io.BytesIO(), itertools.count()

    def references(values):
        refs = [put(file.require_group("#refs#"), str(next(numbers)), v).ref for v in values]
        return np.array(refs, h5py.ref_dtype).reshape(-1, 1)

    def put(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for key, part in value.items():
                put(node, key, part)
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            node, kind = group.create_group(name), "struct"
            for key in value[0]:
                node[key] = references([item[key] for item in value])
        elif isinstance(value, list) and value:
            node, kind = group.create_dataset(name, data=references(value)), "cell"
        elif isinstance(value, str):
            codes = np.frombuffer(value.encode("utf-16-le"), "<u2")
            node, kind = group.create_dataset(name, data=codes[:, None]), "char"
        elif scipy.sparse.issparse(value):
            node, kind = group.create_group(name), "double"
            node.update(data=value.data, ir=value.indices, jc=value.indptr)
            node.attrs["MATLAB_sparse"] = value.shape[0]
        elif not np.size(value):
            node, kind = group.create_dataset(name, data=np.zeros(2, np.uint64)), "double"
            node.attrs["MATLAB_empty"] = 1
        else:
            data = np.ascontiguousarray(np.atleast_2d(value).T)
            kind = "logical" if data.dtype == bool else "double"
            if data.dtype.kind == "c":
                data = data.view([("real", "f8"), ("imag", "f8")])
            else:
                data = data.astype("u1" if kind == "logical" else "f8")
            node = group.create_dataset(name, data=data)
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(stream, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM" + stream.getvalue()[128:]


MATLAB_WRITERS = (mat_v5, mat_v7, mat_v73)


def array_file(write, variables):
    return data_file("data.npz" if write is npz else "data.mat", write(variables))
