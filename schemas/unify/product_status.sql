-- Every copy of every product's state after a round. Two Access tables make up one copy.
select
    round, product_key(market, freq_block, sub_market) as product_id, market, freq_block as block,
    case when not is_fcc_number(bidder_num) then bid_amt end as price,
    min_accept as next_price, num_of_bids as new_bids, 1 as supply,
    source_file, source_row, is_fcc_number(bidder_num)::varchar as _holder
from raw.high_bids

union all by name
select
    round, product_key(market, nullif(block, ''), 0) as product_id, market, nullif(block, '') as block,
    case when not is_fcc_name(high_bidder) then gross end as price,
    min_acceptable_bid as next_price, bids as new_bids, 1 as supply,
    source_file, coalesce(i.source_row, h.source_row) as source_row,
    case when h.source_row is not null then is_fcc_name(high_bidder)::varchar end as _holder
from (
    select * replace (coalesce(block, '') as block), tracked_market(license_name, major_grouping, minor_grouping) as market
    from raw.market_information
) as i
full join (
    select * replace (coalesce(block, '') as block), tracked_market(license_name, major_grouping, minor_grouping) as market
    from raw.high_bids_by_market
) as h using (source_file, round, market, block)

union all by name
select
    round, product_key(market_number, category, 0) as product_id, market_number as market, category as block,
    posted_price as price, next_round_clock_price as next_price, aggregate_demand, supply,
    round_opening_price as opening_price, round_clock_price as clock_price,
    source_file, source_row, product_id as _scope
from raw.my_product_status
