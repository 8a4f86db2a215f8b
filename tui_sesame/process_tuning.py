"""Settings of the whole process, for the program and its workers. The API leaves them alone."""

import gc

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
"""Environment variables. Our matrices are small, so BLAS threads only compete with the workers."""


def tune_memory() -> None:
    """Spend less time on collecting garbage and on getting memory from the system."""
    # Start-up makes many objects and little garbage.
    gc.set_threshold(200_000)
    # Once it has freed a block this large, glibc keeps the smaller ones that we use over and over,
    # rather than paying for fresh pages each time.
    bytes(16 << 20)
