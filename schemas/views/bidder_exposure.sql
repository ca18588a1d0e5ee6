-- One row per round and bidder: what it stood to pay if all its standing and new bids won.
-- An amount is NULL where a file that it needs is missing.
with placed as (
    select auction_id, round, bidder_id, product_id, arg_max(quantity * amount, amount) as amount from bids group by all
),
carried as (
    select auction_id, round + 1 as round, bidder_id, product_id, quantity * amount as amount from results
),
-- A license that went back to the FCC was withdrawn, also where the withdrawals file is missing.
gone as (
    select auction_id, round, bidder_id, product_id, true as withdrawn from withdrawals
    union
    select auction_id, round, bidder_id, product_id, true
    from carried
    semi join (from ledger.coverage join auctions using (auction_id) where target = 'results' and format = 'smr')
        using (auction_id, round)
    anti join results using (auction_id, round, product_id)
),
sums as (
    select
        auction_id, round, bidder_id,
        sum(carried.amount) as standing,
        sum(placed.amount) as new,
        sum(coalesce(placed.amount, case when gone.withdrawn is null then carried.amount end)) as both_
    from placed
    full join carried using (auction_id, round, bidder_id, product_id)
    left join gone using (auction_id, round, bidder_id, product_id)
    group by all
),
starts as (
    select auction_id, bidder_id, coalesce(max(initial_eligibility), max(eligibility) filter (round = 1)) as initial
    from bidder_status
    group by all
),
covered as (select (auction_id, round, target, bidder_id) from ledger.bidder_coverage),
known as (
    select
        auction_id, round, bidder_id, sums.standing, sums.new, sums.both_, eligibility,
        round = 1 or (auction_id, round - 1, 'results', bidder_id) in (from covered) as knows_standing,
        (auction_id, round, 'bids', bidder_id) in (from covered) as knows_new
    from sums
    full join bidder_status using (auction_id, round, bidder_id)
    semi join rounds using (auction_id, round)
)
select
    auction_id, round, bidder_id, bidder_name, eligibility,
    case when knows_standing then coalesce(standing, 0) end as standing_amount,
    case when knows_new then coalesce(new, 0) end as new_bid_amount,
    case when knows_standing and knows_new then coalesce(both_, 0) end as exposure,
    initial as initial_eligibility,
    eligibility / nullif(initial, 0) as eligibility_share
from known
left join starts using (auction_id, bidder_id)
left join bidders using (auction_id, bidder_id)
