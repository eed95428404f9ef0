"""The variables of a NumPy or MATLAB file, whichever its first bytes say that it is."""

from pathlib import PurePath

from ..data_file import DataFile
from ..errors import InputError
from .matlab_v5 import matlab_v5_variables
from .numpy_file import npy_variable, npz_variables
from .variables import Variable

ARRAY_SUFFIXES = (".npy", ".npz", ".mat")

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_HDF5_OFFSETS = (0, 512)
_V5_SIGNATURES = (b"\x00\x01IM", b"\x01\x00MI")
_V5_OFFSET = 124


def is_array_file(file: DataFile) -> bool:
    return file.name.lower().endswith(ARRAY_SUFFIXES)


def is_matlab_file(file: DataFile) -> bool:
    return file.name.lower().endswith(".mat")


def list_variables(file: DataFile) -> dict[str, Variable]:
    """The variables by name, none of them loaded yet. That of a .npy has the file's name."""
    content = file.content
    if content.startswith(b"\x93NUMPY"):
        return {PurePath(file.name).stem: npy_variable(content)}
    if content.startswith(b"PK"):
        return npz_variables(content)
    if not is_matlab_file(file):
        raise InputError("is not a NumPy file; write it with numpy.save or numpy.savez")
    if any(content.startswith(_HDF5_SIGNATURE, offset) for offset in _HDF5_OFFSETS):
        from .matlab_v73 import matlab_v73_variables  # h5py is slow to import.

        return matlab_v73_variables(content)
    if content.startswith(_V5_SIGNATURES, _V5_OFFSET):
        return matlab_v5_variables(content)
    raise InputError("is not a MATLAB file of version 5 to 7.3; save it with the option -v7")
