-- The auction had closed by the last round in the data.
-- failure: The auction had not closed by the last round in the data.
-- group: completeness
-- severity: note
select auction_id, round, closed as ok, format('bidding was still going on in round {}', round) as detail
from ledger.endings
semi join (select auction_id, last_round as round from auctions) using (auction_id, round)
