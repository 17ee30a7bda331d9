"""Names for the kinds of array."""

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float64]
Ints = npt.NDArray[np.intp]
Bools = npt.NDArray[np.bool_]


def freeze(result: object) -> None:
    """Makes a result's arrays read-only."""
    for array in filter(lambda value: isinstance(value, np.ndarray), vars(result).values()):
        array.setflags(write=False)
