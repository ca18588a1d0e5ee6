-- One row per round and bidder of which something is known. A clock bidder has files of its own, and an anonymous
-- round shows no bidder's bids or holdings.
with known as (
    select round, bidder_id, bool_or(target = 'results' and short.round is null) as has_holdings, bool_or(target = 'bids') as has_bids
    from ledger.bidder_coverage
    left join ledger.short_results as short using (auction_id, round, bidder_id)
    where auction_id = getvariable('auction')
    group by round, bidder_id
)
select round, bidder_id as bidder, eligibility, activity, has_holdings, has_bids
from known
full join (from bidder_status where auction_id = getvariable('auction')) using (round, bidder_id)
order by bidder, round
