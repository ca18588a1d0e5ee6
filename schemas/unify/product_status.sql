-- Every copy of every product's state after a round.
select
    round, product_id, product_market as market, product_block as block,
    case when is_held then bid_amt end as price, min_accept as next_price, num_of_bids as new_bids, 1 as supply,
    source_file, source_row, is_held::varchar as _holder
from staging.high_bids;

-- An M file fills in the minimum bids of the high bids' rows.
select
    round, product_id, product_market as market, product_block as block, min_accept as next_price, 1 as supply,
    source_file, source_row, true as _lenient
from staging.minimum_bids;

-- Two Access tables make up one copy. Saved as two files, they are duplicates that fill each other in.
select
    round, product_id, coalesce(i.product_market, h.product_market) as market,
    coalesce(i.product_block, h.product_block) as block,
    case when is_held then gross end as price, min_acceptable_bid as next_price, bids as new_bids, 1 as supply,
    source_file, coalesce(i.source_row, h.source_row) as source_row, is_held::varchar as _holder,
    is_held is not true and coalesce(bids, 0) = 0 as _optional
from staging.market_information as i
full join staging.high_bids_by_market as h using (source_file, round, product_id);

-- In some exports the column of minimum bids holds the increment.
select
    round, product_id, product_market as market, product_block as block,
    case when is_held then gross end as price,
    case when not coalesce(bool_or(is_held and nullif(min_acceptable_bid, 0) < gross) over (partition by source_file, round), false)
        then nullif(min_acceptable_bid, 0) end as next_price,
    bids as new_bids, 1 as supply, source_file, source_row, is_held::varchar as _holder, true as _lenient
from staging.license_holders;

select
    round, product_id, product_market as market, product_block as block, bid_amount as price, 1 as supply,
    source_file, source_row, 'true' as _holder, true as _lenient
from staging.considered_bids
anti join stated_rounds using (round)
anti join (from staging.round_holders anti join stated_rounds using (round)) using (source_file, round, product_id)
where is_held;

select
    round, product_id, product_market as market, product_block as block, case when is_held then gross end as price,
    min_acceptable_bid as next_price, bids as new_bids, 1 as supply, source_file, source_row,
    is_held::varchar as _holder, true as _lenient
from staging.round_holders;

select
    round, product_id, product_market as market, product_block as block,
    posted_price as price, next_round_clock_price as next_price, aggregate_demand, supply,
    round_opening_price as opening_price, round_clock_price as clock_price,
    source_file, source_row, product_id as _scope
from staging.my_product_status;
