-- The data starts with round 1.
-- failure: The data starts after round 1.
-- group: completeness
-- severity: note
select auction_id, first_round as round, first_round <= 1 as ok, format('the first round is {}', first_round) as detail
from auctions
semi join (from ledger.round_sources where not only_snapshot) using (auction_id)
