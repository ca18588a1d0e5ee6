-- One row per round and bidder: what it stood to pay if all its standing and new bids won.
with placed as (
    select auction_id, round, bidder_id, product_id, arg_max(quantity * amount, amount) as amount from bids group by all
),
carried as (
    select auction_id, round + 1 as round, bidder_id, product_id, quantity * amount as amount from results
),
sums as (
    select
        auction_id, round, bidder_id,
        sum(carried.amount) as standing,
        sum(placed.amount) as new,
        sum(coalesce(placed.amount, case when gone.withdrawn is null then carried.amount end)) as both_
    from placed
    full join carried using (auction_id, round, bidder_id, product_id)
    left join (select distinct auction_id, round, bidder_id, product_id, true as withdrawn from withdrawals) as gone
        using (auction_id, round, bidder_id, product_id)
    group by all
),
starts as (
    select auction_id, bidder_id, coalesce(max(initial_eligibility), max(eligibility) filter (round = 1)) as initial
    from bidder_status
    group by all
),
known as (
    select
        auction_id, round, bidder_id, sums.standing, sums.new, sums.both_, eligibility,
        round = 1 or (auction_id, round - 1) in (select (auction_id, round) from ledger.coverage where target = 'results')
            as knows_standing,
        (auction_id, round) in (select (auction_id, round) from ledger.coverage where target = 'bids') as knows_new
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
