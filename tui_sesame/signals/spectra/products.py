"""Matrix products in which a window's result does not depend on the other windows."""

import numpy as np

from tui_sesame.signals.samples import Floats


def rows_times(rows: Floats, matrix: Floats) -> Floats:
    """`rows @ matrix`.

    BLAS rounds a row differently by its place in the matrix. In double precision no result shows
    that. In single precision the rows are taken one by one, so that a run can be repeated exactly
    with only some of its windows.
    """
    product: Floats = np.vecmat(rows, matrix) if rows.dtype == np.float32 else rows @ matrix
    return product
