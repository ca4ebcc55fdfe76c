from typing import assert_type

import numpy as np
from numpy.typing import NDArray


def use(values: NDArray[np.float64], counts: NDArray[np.int64]) -> NDArray[np.float64]:
    assert_type(np.zeros(3), np.ndarray[tuple[int], np.dtype[np.float64]])
    assert_type(np.zeros((2, 3), dtype=np.int32), np.ndarray[tuple[int, int], np.dtype[np.int32]])
    assert_type(values + values, NDArray[np.float64])
    assert_type(values * 2.0, NDArray[np.float64])
    assert_type(values > 0, NDArray[np.bool])
    assert_type(values[1:], NDArray[np.float64])
    assert_type(counts.astype(np.float32), NDArray[np.float32])
    assert_type(values.ndim, int)
    total: float = values.sum() + np.mean(values) + np.linalg.norm(values)
    grid = np.array([[1, 2], [3, 4]]) @ np.arange(4).reshape(2, 2)
    grid[0, 1] = np.sqrt(total)
    np.concatenate([values, np.linspace(0, 1, 5)])
    wrong: NDArray[np.float64] = counts  # classwise: ignore[assignment-type]
    values.reshap(2)  # classwise: ignore[unresolved-attribute]
    np.zeros()  # classwise: ignore[no-matching-overload]
    return np.where(values > 0, values, 0.0)
