-- The standing high bid is at least every new bid and the standing bid before it, unless that was withdrawn.
-- failure: A standing high bid is below another bid on its license.
-- group: smr
-- against: bids, results before
with competing as (
    select auction_id, round, product_id, bidder_id, amount from bids where product_id is not null
    union all
    select auction_id, round, product_id, bidder_id, amount
    from (select * replace (last_round + 1 as round) from ledger.stays)
    semi join (from ledger.coverage where target = 'withdrawals') using (auction_id, round)
    anti join (from withdrawals where product_id is null) using (auction_id, round)
),
-- Where either is anonymous, only its amount shows which bid was withdrawn.
withdrawn as (
    select r.*
    from competing as r
    join withdrawals as w using (auction_id, round, product_id)
    where coalesce(w.bidder_id = r.bidder_id, w.amount = r.amount)
),
best as (
    select auction_id, round, product_id, max(amount) as highest
    from (from competing except from withdrawn)
    -- A bid that was placed and withdrawn in one round had displaced the others, and the license went back to the FCC.
    anti join (from withdrawals semi join bids using (auction_id, round, product_id, bidder_id, amount))
        using (auction_id, round, product_id)
    -- A bid on a package can beat higher bids on its licenses, and lose to them.
    anti join (from products where is_package) using (auction_id)
    group by all
)
select
    auction_id, round, product_id, r.bidder_id,
    coalesce(r.source_file, s.source_file) as source_file, coalesce(r.source_row, s.source_row) as source_row,
    coalesce(r.amount >= highest, false) as ok,
    format('the standing bid is {}, but {} was bid', coalesce(usd(r.amount), 'none'), usd(highest)) as detail
from best
semi join (from auctions where format = 'smr') using (auction_id)
semi join (from ledger.coverage where target = 'results') using (auction_id, round)
left join results as r using (auction_id, round, product_id)
left join product_status as s using (auction_id, round, product_id)
