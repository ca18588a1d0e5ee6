-- A standing high bid was really placed: by that bidder in the round that it names, and it has stood since.
-- failure: A standing high bid is not among the bids that were placed.
-- group: smr
-- against: bids, results before
with stays as materialized (from ledger.stays),
placed as (
    select auction_id, round, product_id, amount, list(bidder_id) as bidders, count(*) > count(bidder_id) as anonymous
    from bids
    group by all
),
held as (
    select auction_id, last_round + 1 as round, product_id, amount, list(bidder_id) as bidders, count(*) > count(bidder_id) as anonymous
    from stays
    group by all
),
known as (select auction_id, round, list(target) as targets from ledger.coverage group by all),
-- After a withdrawal, some auctions put an earlier bid back. Packages do the same, and XML lists no withdrawals.
may_return as (
    select auction_id, round, product_id from withdrawals
    union
    select auction_id, round, product_id from stays semi join (from ledger.round_sources where not shows_moves) using (auction_id, round)
)
select
    r.*,
    list_bool_and([
        bid_round between 1 and r.round,
        case when 'bids' in that_round.targets then is_by(named.bidders, named.anonymous, bidder_id) end,
        case when 'results' in last_round.targets and w.round is null and (bid_round < r.round or 'bids' in this_round.targets)
            then is_by(stood.bidders, stood.anonymous, bidder_id) or is_by(new.bidders, new.anonymous, bidder_id) end
    ]) as ok,
    format('no bid of {} from round {} leads to it', coalesce(usd(amount), 'no amount'), coalesce(bid_round, r.round)) as detail
from stays as r
left join (select * rename (round as bid_round) from known) as that_round using (auction_id, bid_round)
left join (select * rename (round as bid_round) from placed) as named using (auction_id, bid_round, product_id, amount)
left join known as this_round using (auction_id, round)
left join placed as new using (auction_id, round, product_id, amount)
left join (select * replace (round + 1 as round) from known) as last_round using (auction_id, round)
left join held as stood using (auction_id, round, product_id, amount)
left join may_return as w using (auction_id, round, product_id)
