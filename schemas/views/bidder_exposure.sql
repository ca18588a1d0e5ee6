-- One row per round and bidder: the most that it could owe after its bids.
-- An amount is NULL where a file that it needs is missing.
-- order: auction_id, round, bidder_id
with highest as (
    select
        auction_id, round, bidder_id, coalesce(product_id, 'row ' || source_row) as product_id, min(market) as market,
        max(amount) as amount,
        -- Each switch bid has a row for the product that it moves to, all at the clock price.
        arg_max(quantity, (amount, quantity)) as quantity, max(clock_price) as clock_price,
        bool_or(switch_role = 'to') as is_target, bool_or(switch_role = 'from') as is_origin
    from bids
    -- In some early auctions a bid could be withdrawn in the round in which it was placed.
    anti join withdrawals using (auction_id, round, product_id, bidder_id, amount)
    where bidder_id is not null
    group by all
),
carried as (
    select auction_id, round + 1 as round, bidder_id, product_id, quantity, amount as price, quantity * amount as amount
    from results
    where bidder_id is not null
),
-- The blocks that all of a bidder's switch bids in a market move together.
switched as (
    select auction_id, round, bidder_id, market, sum(carried.quantity - highest.quantity) as blocks
    from highest
    join carried using (auction_id, round, bidder_id, product_id)
    where is_origin
    group by all
),
placed as (
    select
        auction_id, round, bidder_id, product_id,
        case when is_target then coalesce(coalesce(carried.quantity, 0) + blocks, h.quantity) else h.quantity end as demand,
        demand * h.amount as amount,
        demand * coalesce(h.clock_price, now.clock_price, before.next_price, h.amount) as at_clock_price
    from highest as h
    left join carried using (auction_id, round, bidder_id, product_id)
    left join switched using (auction_id, round, bidder_id, market)
    left join (select auction_id, round, product_id, clock_price from product_status where clock_price is not null) as now
        using (auction_id, round, product_id)
    left join (
        select auction_id, round + 1 as round, product_id, next_price from product_status where aggregate_demand is not null
    ) as before using (auction_id, round, product_id)
),
gone as (
    select auction_id, round, bidder_id, product_id, true as withdrawn from withdrawals
    union select auction_id, round, bidder_id, product_id, true from ledger.lost_bids
),
sums as (
    select
        auction_id, round, bidder_id,
        sum(carried.amount) as standing,
        sum(placed.amount) as new,
        sum(coalesce(placed.at_clock_price, case when gone.withdrawn is null then carried.amount end)) as both_
    from placed
    full join carried using (auction_id, round, bidder_id, product_id)
    left join gone using (auction_id, round, bidder_id, product_id)
    group by all
),
-- A clock bidder's reduction may not be applied, and it then owes more than it asked for.
committed as (
    select auction_id, round, bidder_id, max(owed) as owed
    from (
        select auction_id, round, bidder_id, sum(quantity * amount) as owed from results group by all
        union all select auction_id, round, bidder_id, commitment from bidder_status
    )
    semi join (from auctions where format = 'clock') using (auction_id)
    group by all
),
-- Round 1's eligibility may be published as it was after that round's reduction. It is the initial one where the bidder
-- had no cause to lose any, or where its required activity is the same share of it as for the bidders who had none.
opening as (
    select
        auction_id, round, bidder_id, eligibility, activity, required_activity,
        round = 0 or format = 'clock' or waiver_type is not null or coalesce(activity > required_activity, true) as kept_it
    from bidder_status
    join (select auction_id, format from auctions) using (auction_id)
    where round <= 1
),
rules as (
    select auction_id, median(required_activity / nullif(eligibility, 0)) as share from opening where kept_it and round = 1 group by all
),
starts as (
    select auction_id, bidder_id, coalesce(stated, earliest) as initial
    from (select auction_id, bidder_id, max(initial_eligibility) as stated from bidder_status group by all)
    left join (
        select auction_id, bidder_id, arg_min(eligibility, round) as earliest
        from opening
        left join rules using (auction_id)
        where kept_it or (abs(share * eligibility - required_activity) < 2 and activity < required_activity - 1)
        group by all
    ) using (auction_id, bidder_id)
),
covered as (
    select (auction_id, round, target, bidder_id)
    from ledger.bidder_coverage
    anti join (select *, 'results' as target from ledger.short_results) using (auction_id, round, target, bidder_id)
),
known as (
    select
        auction_id, round, bidder_id, sums.standing, sums.new, sums.both_, eligibility,
        round <= 1 or (auction_id, round - 1, 'results', bidder_id) in (from covered) as knows_standing,
        (auction_id, round, 'bids', bidder_id) in (from covered) as knows_new
    from sums
    full join bidder_status using (auction_id, round, bidder_id)
    semi join rounds using (auction_id, round)
)
select
    auction_id, round, bidder_id, bidder_name, eligibility,
    case when knows_standing then coalesce(standing, 0) end as standing_amount,
    case when knows_new then coalesce(new, 0) end as new_bid_amount,
    case when knows_standing and knows_new then greatest(coalesce(both_, 0), owed) end as exposure,
    initial as initial_eligibility,
    eligibility / nullif(initial, 0) as eligibility_share
from known
left join committed using (auction_id, round, bidder_id)
left join starts using (auction_id, bidder_id)
left join bidders using (auction_id, bidder_id)
