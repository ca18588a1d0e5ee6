-- A bidder's activity, before and after processing, is within its eligibility.
-- group: clock
select
    *, greatest(activity, processed_activity) <= eligibility as ok,
    format('activity {}, eligibility {}', greatest(activity, processed_activity), eligibility) as detail
from bidder_status
semi join (from auctions where format = 'clock') using (auction_id)
