"""Build, prove and run sorting networks and majority circuits."""

from weft._arrays import argsort, median, nanmedian, select, sort, sort_by_key, topk, vote
from weft._core import (
    Circuit,
    Counterexample,
    Error,
    Network,
    SearchResult,
    Verdict,
    __version__,
    build,
    from_text,
    load,
    search,
    verify,
)

__all__ = [
    "Circuit",
    "Counterexample",
    "Error",
    "Network",
    "SearchResult",
    "Verdict",
    "__version__",
    "argsort",
    "build",
    "from_text",
    "load",
    "median",
    "nanmedian",
    "search",
    "select",
    "sort",
    "sort_by_key",
    "topk",
    "verify",
    "vote",
]
