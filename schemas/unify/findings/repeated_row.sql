-- One row per row that its file has twice, as when a download was appended to itself. `check` looks further.
-- High bids are many, so only files with more rows than there are products are searched.
with keyed as (
    select source_file, source_row, round, hash(market, freq_block, sub_market, bidder_num, bid_amt) as key from raw.all_bids
    union all select source_file, source_row, round, hash(market, freq_block, sub_market, bidder_num) from raw.withdrawals
    union all select source_file, source_row, round, hash(bidder_num) from raw.maximum_eligibility
    union all
    select source_file, source_row, round, hash(market, freq_block, sub_market)
    from raw.high_bids
    semi join (from ledger.parts where rows_kept > (select count(*) from products)) using (source_file)
    union all select source_file, source_row, round, hash(market_number, category, frn, bidder) from raw.my_results
    union all select source_file, source_row, round, hash(market_number, category) from raw.my_product_status
    union all select source_file, source_row, round, hash(frn, bidder) from raw.my_bidder_status
    union all
    select source_file, source_row, round, hash(market_number, category, frn, bidder, quantity, bid_amount, selection_number)
    from raw.my_bids
)
select
    'repeated_row' as code, round, min(source_file) as source_file, max(source_row) as source_row,
    format('repeats row {}; both were kept', min(source_row)) as message
from keyed
group by round, hash(source_file, key)
having count(*) > 1
