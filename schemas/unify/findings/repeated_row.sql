-- One row per row that its file has twice, as when a download was appended to itself. `check` looks further.
-- steps/repeats.sql and steps/clock_repeats.sql do the same for holdings.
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
    select source_file, source_row, round, hash(frn, bidder) as key from raw.my_bidder_status
    union all
    select source_file, source_row, round, hash(market_number, category, frn, bidder, quantity, bid_amount, selection_number)
    from raw.my_bids
)
group by round, hash(source_file, key)
having count(*) > 1;

-- And one per file whose bids have the selection numbers of another bidder's, as a copy under a made-up name has.
-- skip_unless: several_parts
with shared as (
    select round, arg_max(source_file, file_rank) as source_file, arg_min(source_file, file_rank) as other_file
    from staging.my_bids
    semi join (select round from ledger.parts where source_table = 'my_bids' group by round having count(*) > 1) using (round)
    join file_ranks using (source_file)
    where selection_number is not null
    group by round, selection_number
    having min(bidder_id) <> max(bidder_id) and min(source_file) <> max(source_file)
)
select
    'repeated_row' as code, round, source_file, other_file,
    format('{} the selection number of another bidder''s bid in {}; both were kept, so skip one file if it is a copy',
        case when count(*) = 1 then 'a bid has' else format('{:,} bids each have', count(*)) end, other_file) as message
from shared
group by round, source_file, other_file;
