"""Score how plausible the gross and net amounts of a list are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .evidence import Scores

Numbers = NDArray[np.float64]  # NaN for a blank
Mask = NDArray[np.bool_]
CENT = 0.01
_NEARLY_ALL = 0.9  # of the rows; a few odd cells say nothing of a column
_CREDIT_STEP = 0.05
_CREDIT_NOISE = 1e-4  # of a share; credits passed through a Single, and some nets are rounded to the dollar
_SLIVER = 0.1  # no credit leaves a smaller share to pay
_LARGEST_STEP = 2  # of a minimum bid, as a multiple of the standing bid
_SCALES = (1e3, 1e6)
_MORE_DIGITS = 0.5  # bids were mostly round numbers, and an index of prices gives them more digits
_ROUNDING = 0.1  # of a total, after small amounts were scaled and rounded


class Amounts(NamedTuple):
    """A list's columns. One that it lacks is blank throughout."""

    gross: Numbers
    net: Numbers
    credit: Numbers  # in percent
    minimum: Numbers

    @property
    def share(self) -> Numbers:
        """Of the gross that the net is."""
        return self.net / np.where(self.has_net, self.gross, np.nan)

    @property
    def has_net(self) -> Mask:
        return (self.gross > 0) & (self.net > 0)

    @property
    def nets_above_gross(self) -> Mask:
        return self.has_net & (self.net > self.gross + CENT)

    @property
    def slivers(self) -> Mask:
        return self.share < _SLIVER

    @property
    def fit_credits(self) -> Mask:
        """The nets that are the gross, or the gross less the stated credit, or less one of the usual credits."""
        share = self.share
        usual = np.round(share / _CREDIT_STEP) * _CREDIT_STEP
        due = np.where(np.isnan(self.credit), np.clip(usual, _SLIVER, 1), 1 - self.credit / 100)
        found: Mask = (np.abs(share - due) < _CREDIT_NOISE) | (np.abs(share - 1) < _CREDIT_NOISE)
        return found

    @property
    def odd_nets(self) -> Mask:
        """Those with a fraction of a cent that no credit explains."""
        return has_fraction(self.net, CENT) & ~self.fit_credits


def has_fraction(numbers: Numbers, unit: float) -> Mask:
    """Beyond the noise of a double."""
    found: Mask = np.abs(numbers - np.round(numbers / unit) * unit) > 1e-7 + 1e-14 * np.abs(numbers)
    return found


def nearly_all(holds: Mask, among: Mask) -> bool | None:
    """None where there is no row to judge by."""
    return bool(holds[among].mean() >= _NEARLY_ALL) if among.any() else None


def total(numbers: Numbers) -> float:
    return float(np.nansum(numbers))


def _digits(gross: Numbers) -> float:
    """How many a bid has on average, without the zeros at its end."""
    bids = gross[gross > 0].tolist()
    return sum(len(f"{bid:.0f}".rstrip("0")) for bid in bids) / len(bids) if bids else np.nan


def sense(amounts: Amounts, others: Sequence[Numbers]) -> Scores:
    """`candidates` are the gross amounts of the others."""
    gross, minimum = amounts.gross, amounts.minimum
    priced, own = gross > 0, total(gross)
    is_scaled = any(abs(own * scale - other) < _ROUNDING * other for other in map(total, others) for scale in _SCALES)
    digits = _digits(gross)
    return {
        "whole_cents": nearly_all(~(has_fraction(gross, CENT) | amounts.odd_nets), priced),
        "nets_within_gross": nearly_all(~(amounts.nets_above_gross | amounts.slivers), amounts.has_net),
        "nets_fit_credits": nearly_all(amounts.fit_credits, amounts.has_net),
        "minimum_is_a_step_up": nearly_all(
            (gross <= minimum) & (minimum <= _LARGEST_STEP * gross), priced & (minimum > 0)
        ),
        "in_dollars": not is_scaled,
        "whole_dollars": nearly_all(~has_fraction(gross, 1), priced),
        "round_bids": not any(digits > _digits(other) + _MORE_DIGITS for other in others if other is not gross),
    }
