-- Every copy of every holding. Licenses that the FCC holds are here only to be compared (rule 3).
select
    round, product_key(market, freq_block, sub_market) as product_id, market, freq_block as block,
    case when is_fcc_number(bidder_num) then 'FCC' else bidder_num::varchar end as bidder_id,
    1 as quantity,
    case when not is_fcc_number(bidder_num) then bid_amt end as amount,
    case when not is_fcc_number(bidder_num) then net_bid_amt end as net_amount,
    case when not is_fcc_number(bidder_num) then bid_round end as bid_round,
    date as placed_on, date + time as placed_at,
    source_file, source_row, bidder_id as _holder, is_fcc_number(bidder_num) as _hidden
from raw.high_bids

union all by name
select
    round, product_key(market, block, 0) as product_id, market, block,
    case when fcc then 'FCC' else t.bidder_id end as bidder_id, high_bidder as bidder_name, 1 as quantity,
    case when not fcc then gross end as amount,
    case when not fcc then net end as net_amount,
    case when not fcc then round_of_high_bid end as bid_round,
    bid_increments,
    h.source_file, h.source_row, t.bidder_id as _holder, fcc as _hidden, t.ambiguous as _vague
from (
    select
        *,
        tracked_market(license_name, major_grouping, minor_grouping) as market,
        is_fcc_name(high_bidder) as fcc
    from raw.high_bids_by_market
) as h
left join tracked_bidders as t on t.name = h.high_bidder and t.account = ''

union all by name
select
    round, product_key(market_number, category, 0) as product_id, market_number as market, category as block,
    coalesce(frn, n.bidder_id) as bidder_id, bidder as bidder_name, processed_demand as quantity,
    posted_price as amount, processed_demand_flag as fully_processed, processed_demand_detail,
    r.source_file, r.source_row, coalesce(frn, n.bidder_id) as _scope
from raw.my_results as r
left join clock_names as n using (bidder)
