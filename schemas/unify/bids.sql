-- Every copy of every bid.
select
    round, product_id, product_market as market, product_block as block, bidder_id, bidder_name, 1 as quantity,
    bid_amt as amount, nullif(net_bid_amt, 0) as net_amount, 'simple' as bid_type, date as placed_on, date + time as placed_at,
    random_num, source_file, source_row, bid_amt::varchar as _detail, is_ambiguous as _vague,
    -- An anonymous bid has only its selection number to pair it with its named copy.
    case when license_name is not null then concat_ws(', selection number ', product_id, random_num) end as _pair
from staging.all_bids
anti join (from restated where source_table = 'all_bids') using (source_file, source_row);

select
    b.round, case when is_coarse then placed_id else b.product_id end as product_id, product_market as market,
    coalesce(placed_block, product_block) as block, bidder_id, bidder as bidder_name,
    1 as quantity, bid_amount as amount, nullif(net_bid_amount, 0) as net_amount, 'simple' as bid_type,
    source_file, source_row, bid_amount::varchar as _detail, is_ambiguous or (is_coarse and placed_id is null) as _vague
from staging.markets_and_bidders as b
anti join (from restated where source_table = 'markets_and_bidders') using (source_file, source_row)
left join (from coarse where source_table = 'markets_and_bidders') using (source_file, source_row);

select
    round, product_id, product_market as market, product_block as block,
    bidder_id, bidder as bidder_name, quantity, bid_amount as amount,
    lower(bid_type) as bid_type,
    case
        when switch_to_category <> category or switch_from_category = category then 'from'
        when switch_from_category <> category or switch_to_category = category then 'to'
    end as switch_role,
    entered_date as placed_on, entered_time as placed_at, price_point, selection_number, entered_by,
    switch_from_category, switch_to_category, round_opening_price as opening_price,
    round_clock_price as clock_price,
    source_file, source_row,
    bidder_id as _scope, concat_ws(' ', bid_amount, quantity) as _detail, entered_time as _taken,
    round > 1 as _yields -- round 1 never gets selection numbers, so its files all look open
from staging.my_bids;
