-- Auction 102's values obey the data types and patterns of its notice. A spelling that the converter
-- accepts, such as $1,000 or an FRN without its zeros, is not held against it.
-- failure: A value breaks the format that Auction 102's notice gives.
-- group: clock
with cells as (
    select
        auction_id, round, frn as bidder_id, source_file, source_row, market_number, category, frn, bid_type,
        switch_from_category, switch_to_category, price_point, selection_number,
        [quantity, bid_amount, bidding_units, supply, prev_round_processed_demand, prev_round_aggregate_demand,
            round_opening_price, round_clock_price] as integers
    from raw.my_bids
    union all by name
    select
        auction_id, round, frn as bidder_id, source_file, source_row, market_number, category, frn,
        processed_demand_detail, [processed_demand, supply, aggregate_demand, posted_price] as integers
    from raw.my_results
    union all by name
    select
        auction_id, round, source_file, source_row, market_number, category,
        [round_opening_price, round_clock_price, aggregate_demand, posted_price, next_round_clock_price, bidding_units,
            supply, population] as integers
    from raw.my_product_status
    union all by name
    select
        auction_id, round, frn as bidder_id, source_file, source_row, frn, bidding_credit_pct, bidding_credit_type,
        [eligibility, required_activity, activity, processed_activity, next_round_eligibility,
            next_round_required_activity, *columns('commitment')] as integers
    from raw.my_bidder_status
    union all by name
    select auction_id, frn as bidder_id, source_file, source_row, market_number, frn from raw.my_bidder_markets
),
faults as (
    select
        *,
        concat_ws('; ',
            case when market_number not similar to 'PEA[0-9]{3}' then 'market ' || market_number end,
            case when category not in ('L', 'U', 'UI') then 'category ' || category end,
            case when frn not similar to '[0-9A-Za-z]{10}' then 'FRN ' || frn end,
            case when bid_type not in ('Simple', 'Switch') then 'bid type ' || bid_type end,
            case when switch_from_category not in ('L', 'U') then 'switch from ' || switch_from_category end,
            case when switch_to_category not in ('L', 'U') then 'switch to ' || switch_to_category end,
            case when price_point not between 0 and 1 then 'price point ' || price_point end,
            case when selection_number not between 0 and 999999999999999 then 'selection number ' || selection_number end,
            case when length(processed_demand_detail) > 500 then 'a detail of over 500 characters' end,
            case when bidding_credit_pct not in (0, 15, 25) then 'credit ' || bidding_credit_pct::double end,
            case when bidding_credit_type not in ('Rural', 'Small Business') then 'credit type ' || bidding_credit_type end,
            'not an unsigned integer: ' || list_filter(integers, lambda n: n < 0 or n <> floor(n))[1]::double
        ) as detail
    from cells
    where auction_id = 102
)
select *, detail = '' as ok from faults
