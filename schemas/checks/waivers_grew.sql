-- A bidder's remaining waivers never grow.
-- failure: A bidder's remaining waivers grew.
-- group: smr
-- against: bidder_status before
select *, waivers_remaining <= before as ok, format('from {} to {}', before, waivers_remaining) as detail
from (
    select *, lag(waivers_remaining) over (partition by auction_id, bidder_id order by round) as before
    from bidder_status
    semi join bidders using (auction_id, bidder_id)
)
