-- One row per round.
from round_summary where auction_id = getvariable('auction') order by round
