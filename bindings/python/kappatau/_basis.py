"""A basis as the words that users see, and as the library's codes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._header import BasisStatus

_WORDS = np.array([each.name.lower() for each in BasisStatus])


def basis_words(codes: NDArray[np.intc]) -> NDArray[np.str_]:
    return _WORDS[codes]


def basis_codes(words: ArrayLike, what: str) -> NDArray[np.intc]:
    given = np.asarray(words, str)
    if given.ndim != 1:
        raise ValueError(f"{what} must be a list of words, not {words!r}")
    matches = given[:, np.newaxis] == _WORDS
    if len(unknown := given[~matches.any(axis=1)]):
        raise ValueError(f"{what} must hold {', '.join(_WORDS)}, not {str(unknown[0])!r}")
    return np.ascontiguousarray(matches.argmax(axis=1), np.intc)
