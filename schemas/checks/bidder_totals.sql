-- The tracking tool's new bids, high bids and gross high bids for a bidder equal those computed from the bids.
-- failure: A bidder's published totals differ from those of its bids.
-- group: smr
-- against: results
select
    s.*,
    list_bool_and([s.new_bids = a.new_bids, s.total_high_bids = a.total_high_bids, commitment = gross_high_bids]) as ok,
    concat('published ', s.new_bids, ' new, ', s.total_high_bids, ' high, ', usd(commitment),
        '; computed ', a.new_bids, ' new, ', a.total_high_bids, ' high, ', usd(gross_high_bids)) as detail
from bidder_status as s
join bidder_activity as a using (auction_id, round, bidder_id)
anti join (from findings where code = 'ambiguous_bidder') using (auction_id)
