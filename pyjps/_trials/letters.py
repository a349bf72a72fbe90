"""The letters that are printed beside treatment means."""

from string import ascii_letters

import numpy as np

from .._arrays import Array


def _letter(position: int) -> str:
    """Run through a to z and A to Z, and then again as a2, b2 and so on."""
    round_, place = divmod(position, len(ascii_letters))
    return ascii_letters[place] + (str(round_ + 1) if round_ else "")


def compact_letters(means: Array, differ: Array) -> list[str]:
    """Return letters that two means share exactly if ``differ`` is false for the pair.

    From the highest mean down, each pair that still lacks a common letter starts a new one, which
    then goes to every other mean that differs from none of its holders.
    """
    order = np.argsort(-means, kind="stable")
    alike = ~differ[np.ix_(order, order)]
    lacking, letters, count = alike.copy(), [""] * len(means), 0
    while lacking.any():
        first, second = divmod(int(lacking.argmax()), len(means))
        may_join = alike[first] & alike[second]
        for other in range(len(means)):
            if may_join[other]:
                may_join &= alike[other]
                letters[order[other]] += _letter(count)
        lacking[np.ix_(may_join, may_join)] = False
        count += 1
    return letters
