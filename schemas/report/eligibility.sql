-- One row per round for each of the bidders with the most eligibility.
with status as (from bidder_status where auction_id = getvariable('auction') and eligibility is not null),
top as (select bidder_id, max(eligibility) as most from status group by all order by most desc, bidder_id limit getvariable('top'))
select bidder_id, coalesce(bidder_name, 'Bidder ' || bidder_id) as name, round, eligibility
from status
join top using (bidder_id)
order by most desc, bidder_id, round
