"""Arrays in the emulated plug-in's device memory, which stand in for CuPy's and PyTorch's."""

import weakref
from ctypes import CDLL, byref, c_int, c_size_t, c_void_p, create_string_buffer

import numpy as np

BY_THE_POINTERS = 4  # cudaMemcpyDefault
NON_BLOCKING = 1


class Runtime:
    """The CUDA runtime that the emulated plug-in holds. A stream's work is done only when that
    stream is waited for, and the host cannot read device memory."""

    def __init__(self, path):
        self.library = CDLL(str(path))

    def call(self, name, *arguments):
        assert getattr(self.library, name)(*arguments) == 0, name

    def new_stream(self):
        self.call("cudaStreamCreateWithFlags", byref(stream := c_void_p()), NON_BLOCKING)
        return stream.value

    def gpu_of(self, address):
        """None unless the address is in device memory."""
        attributes = create_string_buffer(256)
        self.call("cudaPointerGetAttributes", attributes, c_void_p(address))
        kind, gpu = (c_int * 2).from_buffer(attributes)
        return gpu if kind == 2 else None

    def read(self, array):
        """What a consumer finds in a contiguous array."""
        entries = array.__cuda_array_interface__
        values = np.empty(entries["shape"], entries["typestr"])
        ends = c_void_p(values.ctypes.data), c_void_p(entries["data"][0])
        self.call("cudaMemcpy", *ends, c_size_t(values.nbytes), BY_THE_POINTERS)
        return values


class Array:
    """A device copy of `values`, seen through `view`. `entries` replace those of its interface.
    With a `stream`, the values are still waiting in it."""

    def __init__(self, runtime, values, view=lambda whole: whole, managed=False, **entries):
        self.whole = np.array(values, order="C")
        seen, start, size = view(self.whole), c_void_p(), c_size_t(self.whole.nbytes)
        if managed:
            runtime.call("cudaMallocManaged", byref(start), size, 1)
        else:
            runtime.call("cudaMalloc", byref(start), size)
        weakref.finalize(self, runtime.library.cudaFree, start)
        copy = start, c_void_p(self.whole.ctypes.data), size, BY_THE_POINTERS
        if entries.get("stream"):
            runtime.call("cudaMemcpyAsync", *copy, c_void_p(entries["stream"]))
        else:
            runtime.call("cudaMemcpy", *copy)
        self.__cuda_array_interface__ = {
            "version": 3,
            "shape": seen.shape,
            "typestr": seen.dtype.str,
            "data": ((start.value or 0) + seen.ctypes.data - self.whole.ctypes.data, False),
            "strides": None if seen.flags.c_contiguous else seen.strides,
        } | entries

    def __array__(self, *_, **__):
        raise TypeError("implicit conversion to a NumPy array is not allowed")


class CupyMatrix:
    """As cupyx.scipy.sparse has it."""

    def __init__(self, on_gpu, matrix):
        self.format, self.shape = matrix.format, matrix.shape
        self.tocoo = lambda: CupyMatrix(on_gpu, matrix.tocoo())
        for name in ("data", "indices", "indptr", "row", "col"):
            if hasattr(matrix, name):
                setattr(self, name, on_gpu(getattr(matrix, name)))


class SparseTensor:
    """As PyTorch has it."""

    def __init__(self, on_gpu, matrix):
        self.layout, self.shape = f"torch.sparse_{matrix.format}", matrix.shape
        self.values = lambda: on_gpu(matrix.data)
        self.coalesce = lambda: self
        if matrix.format == "coo":
            self.indices = lambda: on_gpu(np.array([matrix.row, matrix.col], np.int64))
        else:
            outer, inner = ("row", "col") if matrix.format == "csr" else ("col", "row")
            setattr(self, f"c{outer}_indices", lambda: on_gpu(matrix.indptr.astype(np.int64)))
            setattr(self, f"{inner}_indices", lambda: on_gpu(matrix.indices.astype(np.int64)))
