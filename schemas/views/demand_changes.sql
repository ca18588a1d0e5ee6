-- One row per clock bid that changes the bidder's demand for a product. A switch has a row for each of its two products.
-- A bid is left out where no file shows what the bidder held before it.
-- order: auction_id, round, product_id, bidder_id, price, quantity
with holdings as (
    select auction_id, round, product_id, bidder_id, quantity from results semi join (from auctions where format = 'clock') using (auction_id)
),
covered as (select auction_id, round, bidder_id, 0 as nothing from ledger.bidder_coverage where target = 'results'),
placed as (
    select
        auction_id, round, product_id, bidder_id, bidder_name, bid_type, switch_role, b.market, b.quantity, amount as price,
        coalesce(prev_round_processed_demand, before.quantity, covered_before.nothing, case when round = 1 then 0 end) as at_start,
        -- A bidder's own results may list only what it held before.
        coalesce(after.quantity, case when at_start > 0 then covered.nothing end) as at_end
    from bids as b
    join (select auction_id, source_file, source_row, prev_round_processed_demand from raw.my_bids)
        using (auction_id, source_file, source_row)
    left join (select * replace (round + 1 as round) from holdings) as before using (auction_id, round, product_id, bidder_id)
    left join holdings as after using (auction_id, round, product_id, bidder_id)
    left join (select * replace (round + 1 as round) from covered) as covered_before using (auction_id, round, bidder_id)
    left join covered using (auction_id, round, bidder_id)
),
-- A bidder's bids on one product are steps, taken as the price rises.
steps as (
    select
        *,
        coalesce(lag(quantity) over (partition by auction_id, round, product_id, bidder_id order by price, abs(quantity - at_start)), at_start)
            as held
    from placed
),
changes as (
    select
        *,
        case when bid_type = 'switch' then 'switch' when quantity < held then 'reduction' else 'increase' end as kind,
        case when quantity < held then at_end <= quantity else at_end >= quantity end as applied
    from steps
    where quantity <> held
),
-- The blocks that a switch asks for are those that it gives up, so its two rows have one outcome.
switches as (
    select
        gain.auction_id, gain.round, gain.product_id, gain.bidder_id, gain.quantity, 'to' as switch_role,
        arg_max_null(loss.applied, loss.price) as was_given_up, true as has_two_rows
    from changes as gain
    join changes as loss using (auction_id, round, market, bidder_id)
    where gain.switch_role = 'to' and loss.switch_role = 'from' and loss.at_start - loss.held < gain.quantity - gain.at_start
    group by all
)
select changes.* replace (case when has_two_rows then was_given_up else applied end as applied)
from changes
left join switches using (auction_id, round, product_id, bidder_id, quantity, switch_role)
