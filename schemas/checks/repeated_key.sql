-- No table has the same bid, holding, withdrawal, status or bidder twice.
-- failure: A bid, holding, withdrawal, status or bidder is listed twice.
-- group: completeness
select
    auction_id, round, product_id, arg_max(bidder, source_row) as bidder_id,
    arg_max(source_file, source_row) as source_file, max(source_row) as source_row,
    count(*) = 1 as ok, format('{} rows in {}', count(*), name) as detail
from (
    select 'bids' as name, auction_id, round, product_id, bidder_id as bidder,
        concat_ws(' ', coalesce(bidder_id, random_num::varchar, source_row::varchar), amount, quantity) as key, source_file, source_row
    from bids
    -- Each of several switch bids repeats its "to" row.
    where switch_role is distinct from 'to'
    union all
    select 'results', auction_id, round, product_id, bidder_id, case when format = 'clock' then bidder_id end,
        source_file, source_row
    from results join auctions using (auction_id)
    union all select 'withdrawals', auction_id, round, product_id, bidder_id, bidder_id, source_file, source_row from withdrawals
    union all select 'product_status', auction_id, round, product_id, null, null, source_file, source_row from product_status
    union all select 'bidder_status', auction_id, round, null, bidder_id, bidder_id, source_file, source_row from bidder_status
    union all
    select 'the cross reference', auction_id, null, null, bidder_num::varchar, source_file || bidder_num, source_file, source_row
    from raw.bidder_cross_reference
)
where product_id is not null or name not in ('bids', 'withdrawals')
group by name, auction_id, round, product_id, key
