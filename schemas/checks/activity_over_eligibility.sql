-- A bidder's processed activity is within its eligibility. Before Auction 105, so is the activity that it submits.
-- failure: A bidder's activity is above its eligibility.
-- group: clock
select *, judged <= eligibility as ok, format('activity {}, eligibility {}', judged, eligibility) as detail
from (
    -- Numbers from 1000 on are the incentive auction's, of 2016.
    select *, greatest(case when abs(auction_id) not between 105 and 999 then activity end, processed_activity) as judged
    from bidder_status
    semi join (from auctions where format = 'clock') using (auction_id)
)
