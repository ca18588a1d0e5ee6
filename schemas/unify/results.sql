-- Every copy of every holding. Licenses that the FCC holds are here only to be compared with their duplicates.
select
    round, product_id, product_market as market, product_block as block,
    case when is_held then h.bidder_id else 'FCC' end as bidder_id, bidder_name, 1 as quantity,
    case when is_held then bid_amt end as amount,
    case when is_held then nullif(net_bid_amt, 0) end as net_amount,
    case when is_held then bid_round end as bid_round,
    date as placed_on, date + time as placed_at,
    source_file, source_row, h.bidder_id as _holder, not is_held as _hidden, is_ambiguous as _vague
from staging.high_bids as h;

select
    round, product_id, product_market as market, product_block as block,
    case when is_held then h.bidder_id else 'FCC' end as bidder_id, high_bidder as bidder_name, 1 as quantity,
    case when is_held then gross end as amount,
    case when is_held then nullif(net, 0) end as net_amount,
    case when is_held then round_of_high_bid end as bid_round,
    bid_increments,
    source_file, source_row, h.bidder_id as _holder, not is_held as _hidden, is_ambiguous as _vague
from staging.high_bids_by_market as h;

-- Excel turns these files' blanks into 0.
select
    round, product_id, product_market as market, product_block as block,
    case when is_held then h.bidder_id else 'FCC' end as bidder_id, high_bidder as bidder_name, 1 as quantity,
    case when is_held then gross end as amount,
    case when is_held then nullif(net, 0) end as net_amount,
    case when is_held then nullif(round_of_high_bid, 0) end as bid_round,
    case when is_held then date end as placed_on,
    source_file, source_row, h.bidder_id as _holder, not is_held as _hidden, is_ambiguous as _vague
from staging.license_holders as h;

select
    round, product_id, product_market as market, product_block as block, bidder_id, bidder_name, 1 as quantity,
    bid_amount as amount, bid_round, random_num, source_file, source_row, bidder_id as _holder, is_ambiguous as _vague
from staging.considered_bids
anti join stated_rounds using (round)
anti join (from staging.round_holders anti join stated_rounds using (round)) using (source_file, round, product_id)
where is_held;

select
    round, product_id, product_market as market, product_block as block,
    case when is_held then h.bidder_id else 'FCC' end as bidder_id, high_bidder as bidder_name, 1 as quantity,
    case when is_held then gross end as amount,
    case when is_held then nullif(net, 0) end as net_amount,
    case when is_held then round_of_high_bid end as bid_round,
    random_num, source_file, source_row, h.bidder_id as _holder, not is_held as _hidden, is_ambiguous as _vague
from staging.round_holders as h
left join (
    select license_name, bid_round as round_of_high_bid, bid_amount as gross, min(random_num) as random_num
    from raw.considered_bids
    where pwb
    group by all
    having min(random_num) = max(random_num)
) using (license_name, round_of_high_bid, gross);

select
    round, product_id, product_market as market, product_block as block,
    bidder_id, bidder as bidder_name, processed_demand as quantity,
    posted_price as amount, processed_demand_flag as fully_processed, processed_demand_detail,
    source_file, source_row, bidder_id as _scope
from staging.my_results;

-- reads: my_bids
-- skip_unless: clock_results
select *, concat_ws(' ', bidder_id, product_id) as _scope from first_won;
