-- A bidder's eligibility never grows.
-- failure: A bidder's eligibility grew.
-- group: smr
-- against: bidder_status before
select *, eligibility <= before as ok, format('from {} to {}', before, eligibility) as detail
from (
    select *, lag(eligibility) over (partition by auction_id, bidder_id order by round) as before
    from bidder_status
    semi join (from auctions where format = 'smr') using (auction_id)
    semi join bidders using (auction_id, bidder_id)
)
