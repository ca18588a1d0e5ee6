"""The one way of ranking candidates, in Python and in SQL, by the evidence in schemas/rankings.toml."""

import re
from collections.abc import Mapping, Sequence

from ..model import resources

Scores = Mapping[str, float | None]  # by kind of evidence; higher is better, and None or absent says nothing


def _evidence(kind: str) -> list[str]:
    return list(resources.toml("rankings.toml")[kind]["evidence"])


def _best(kind: str, candidates: Mapping[int, Scores]) -> int:
    left = list(candidates)
    for name in _evidence(kind):
        scores = {at: score for at in left if (score := candidates[at].get(name)) is not None}
        highest = max(scores.values(), default=0)
        left = [at for at in left if scores.get(at, highest) == highest]
    return left[0]


def ranking(kind: str, candidates: Sequence[Scores]) -> list[int]:
    """The indices of candidate columns, sheets or files, the best first. With no evidence, the given order stands."""
    left, ranked = dict(enumerate(candidates)), []
    while left:
        ranked.append(_best(kind, left))
        del left[ranked[-1]]
    return ranked


def with_rankings(sql: str) -> str:
    """The SQL with each $rank_KIND replaced by the terms of an `order by`, the best first."""

    def terms(kind: re.Match[str]) -> str:
        return ", ".join(name[1:] if name.startswith("-") else f"{name} desc" for name in _evidence(kind[1]))

    return re.sub(r"\$rank_(\w+)", terms, sql)


def reason(kind: str, winner: Scores, loser: Scores) -> str:
    """Why the winner was taken."""
    declared = resources.toml("rankings.toml")
    for name in _evidence(kind):
        better, worse = winner.get(name), loser.get(name)
        if better is not None and worse is not None and better > worse:
            return str(declared["reasons"][name])
    return str(declared[kind]["otherwise"])
