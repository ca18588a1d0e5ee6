"""The names and numbers that stand for no bidder. They are listed in identity.toml."""

from . import resources

_KNOWN = resources.toml("identity.toml")["bidders"]
FCC_NUMBERS: list[int] = _KNOWN["fcc_numbers"]
FCC_NAME: str = _KNOWN["fcc_name"]  # a pattern for lower-case names, as is the next
NOT_AUCTIONED: str = _KNOWN["not_auctioned"]
CUT_LENGTHS: list[int] = _KNOWN["cut_lengths"]
