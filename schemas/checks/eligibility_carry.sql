-- A bidder starts a round with the eligibility announced after the round before.
-- failure: A bidder starts a round with another eligibility than was announced.
-- group: clock
-- against: bidder_status before
select s.*, eligibility = announced as ok, format('announced {}, started with {}', announced, eligibility) as detail
from bidder_status as s
join (select auction_id, round + 1 as round, bidder_id, next_round_eligibility as announced from bidder_status)
    using (auction_id, round, bidder_id)
