-- The activity that a bidder submits is within its eligibility. The FCC proposed to allow more from Auction 105 on.
-- failure: A bidder submitted more activity than its eligibility, which later auctions allowed.
-- group: clock
-- severity: note
select *, activity <= eligibility as ok, format('activity {}, eligibility {}', activity, eligibility) as detail
from bidder_status
semi join (from auctions where format = 'clock') using (auction_id)
