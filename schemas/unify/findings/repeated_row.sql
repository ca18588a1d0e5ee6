-- One row per row that its file has twice, as when a download was appended to itself. `check` looks further.
-- steps/repeats.sql does the same for standing bids.
select
    'repeated_row' as code, round, min(source_file) as source_file, max(source_row) as source_row,
    format('repeats row {}; both were kept', min(source_row)) as message
from (
    select source_file, source_row, round, hash(product_id, bidder_id, bid_amt, random_num) as key
    from staging.all_bids
    where bidder_id is not null or random_num is not null
    union all select source_file, source_row, round, hash(product_id, bidder_id, bid_round) from staging.withdrawals
    union all select source_file, source_row, round, hash(bidder_id) from staging.maximum_eligibility
)
group by round, hash(source_file, key)
having count(*) > 1;

select
    'repeated_row' as code, round, min(source_file) as source_file, max(source_row) as source_row,
    format('repeats row {}; both were kept', min(source_row)) as message
from (
    select source_file, source_row, round, hash(market_number, category, frn, bidder) as key from raw.my_results
    union all select source_file, source_row, round, hash(market_number, category) from raw.my_product_status
    union all select source_file, source_row, round, hash(frn, bidder) from raw.my_bidder_status
    union all
    select source_file, source_row, round, hash(market_number, category, frn, bidder, quantity, bid_amount, selection_number)
    from raw.my_bids
)
group by round, hash(source_file, key)
having count(*) > 1;
