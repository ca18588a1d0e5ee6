-- What the dataset knows about the bidder before the current round, and the upload's rows joined to it.
-- Given: `bidder` (auction_id, bidder_id), `header` (name) and `lines` (the upload's cells, as text).

create macro whole(text) as case when text similar to '[0-9]{1,14}' then try_cast(text as bigint) end;

-- The current round is the one after the bidder's last results. If its other files show a later round processed,
-- and the upload is for the round after that, then it is the results file that is missing.
create table now as
with processed as (
    select round, true as by_results from results semi join bidder using (auction_id, bidder_id)
    union select round, false from bidder_status semi join bidder using (auction_id, bidder_id) where commitment is not null
    union
    select round, false from bids
    semi join bidder using (auction_id, bidder_id)
    semi join product_status using (auction_id, round)
),
choice as (
    select
        1 + coalesce(
            max(round) filter (round + 1 in (select whole(round) from lines) and round = (select max(round) from processed)),
            max(round) filter (by_results),
            max(round),
            0
        ) as round
    from processed
)
select auction_id, bidder_id, choice.round, coalesce(closed, false) as closed
from bidder
cross join choice
left join (select * replace (round + 1 as round) from ledger.endings) using (auction_id, round);

-- Bidders edit the sample file into their upload. Once edited, it is no longer the FCC's word.
create table samples as
from raw.sample_bids
semi join now using (auction_id)
qualify bool_and(quantity = coalesce(processed_demand, 0) and coalesce(bid_amount = clock_price, true))
    over (partition by source_file);

create table allowance as
select
    coalesce(
        max(eligibility) filter (s.round = now.round), max(next_round_eligibility) filter (s.round = now.round - 1)
    ) as eligibility
from bidder_status as s
join now using (auction_id, bidder_id);

create table selections as
select market, selected from bidder_markets semi join bidder using (auction_id, bidder_id);

create table holdings as
select market, block, quantity from results
semi join (select * replace (round - 1 as round) from now) using (auction_id, round, bidder_id);

create table statuses as from product_status semi join now using (auction_id);

-- `listed` says that the product comes from a file that lists all categories of its market.
create table offer as
select
    market, block, max(supply) as supply, max(bidding_units) as bidding_units, max(low) as low, max(high) as high,
    coalesce(bool_or(listed), false) as listed,
    coalesce(max(demand), (select 0 from now where round = 1 or exists (from holdings))) as demand
from (
    select market, block, supply, bidding_units from products semi join now using (auction_id) where block is not null
    union all by name
    select
        market, block, true as listed,
        case s.round - now.round when -1 then price when 0 then opening_price end as low,
        case s.round - now.round when -1 then next_price when 0 then clock_price end as high
    from statuses as s
    join now using (auction_id)
    union all by name
    select
        market_number as market, category as block, supply, bidding_units, true as listed,
        case when s.round = now.round then case when s.round = 1 then bid_amount else previous_round_posted_price end end as low,
        case when s.round = now.round then case when s.round = 1 then bid_amount else clock_price end end as high
    from samples as s
    join now using (auction_id)
    where (market_number, category) in (select (market, block) from statuses)
        or market_number not in (select market from statuses)
    union all by name
    select market, block, opening_price as low, clock_price as high from bids semi join now using (auction_id, round)
    union all by name
    select market, block, quantity as demand from holdings
)
group by all;

create table entries as
select
    lines.* exclude (round),
    lines.round as round_text,
    concat_ws('-', market_number, category) as product,
    whole(quantity) as blocks,
    whole(bid_amount) as amount,
    -- After round 1, the notice lets the quantity be blank for a product with no processed demand.
    not (now.round > 1 and quantity = '' and coalesce(offer.demand, 0) = 0) as is_bid,
    now.round > 1 and coalesce(bid_type = 'Switch', false) as is_switch,
    case
        when offer.market is not null then true
        when market_number not similar to 'PEA[0-9]{3}' or category not in ('L', 'U', 'UI') then false
        when market_number in (select market from offer where listed) then false
        when exists (from selections) and market_number not in (select market from selections) then false
    end as is_product,
    offer.* exclude (market, block, listed)
from lines
cross join now
left join offer on offer.market = market_number and offer.block = category
where not blank and fault is null;

-- A product that the bidder can't bid on is reported once, and not again by each rule that needs its figures.
create table upload as
select *, is_product is not false and market_number not in (select market from selections where not selected) as may_bid
from entries;
