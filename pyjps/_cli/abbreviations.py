"""An abbreviation of a flag keeps the meaning that it had in the first release that accepted it."""

_ADDED_BY_RELEASE = {
    "estimate": (
        "help format seed set-size y ranks rank-probabilities layout design sampling "
        "population-size drop-incomplete decimal sheet encoding quantity quantile method by "
        "null alternative plot force confidence-level interval standard-error resamples empty "
        "ordered reduced-size jackknife",
        "scheme sets rank-by descending frame missing header-row stratified two-stage sizes "
        "clusters cluster-ranks cluster-set-size cluster-design cluster-sampling report title",
    ),
    "diagnose": (
        "help format seed set-size y ranks rank-probabilities layout design sampling "
        "population-size drop-incomplete decimal sheet encoding",
        "by scheme sets rank-by descending frame missing header-row",
    ),
    "plan": (
        "help distribution population pilot margin budget correlation measuring-cost "
        "ranking-cost set-sizes confidence-level plot force format set-size y ranks "
        "rank-probabilities layout design sampling population-size drop-incomplete decimal "
        "sheet encoding",
        "effect power alternative groups seed by sizes scheme sets rank-by descending frame "
        "missing header-row",
    ),
    "draw": (
        "help column n set-size design allocation rankers sampling seed out force sheet encoding",
        "rank-by descending carry by ranker-copy scheme drop-incomplete missing header-row",
    ),
    "reproduce": ("help quick out force seed workers data", "resume scheduler"),
    "datasets": ("help fetch out force",),
    "doctor": ("help",),
    "test": (
        "help format by first null alternative method auc confidence-level interval resamples "
        "seed set-size y ranks rank-probabilities layout design scheme sampling population-size "
        "sets rank-by descending frame decimal drop-incomplete missing header-row sheet "
        "encoding",
    ),
    "top-up": (
        "help n method by format set-size y ranks rank-probabilities layout design scheme "
        "sampling population-size sets rank-by descending frame decimal drop-incomplete missing "
        "header-row sheet encoding",
    ),
}
"""For each command, the flags that each release added, the oldest release first."""


def released_meaning(command: str, word: str) -> str:
    """The flag that ``word`` stood for in a release; or ``word``, if it stood for none."""
    released: list[str] = []
    for added in _ADDED_BY_RELEASE.get(command, ()):
        released += [f"--{name}" for name in added.split()]
        matches = [flag for flag in released if flag.startswith(word)]
        if len(matches) == 1 and len(word) > 2:
            return matches[0]
    return word
