-- One row per layout whose bids are mostly on products that the high bids lack. A column was then misread.
-- If the user has said how to read the files, it is their values that disagree.
with latest as (
    select max(round) as round, arg_max(source_file, round) as source_file
    from ledger.parts
    where source_table = 'high_bids' and rows_kept > 0 and not rows_lost
),
bid_on as (select source_file, product_id from staging.all_bids where round <= (select round from latest) group by all),
-- The latest high bids nearly always have them all, and the other rounds' need then not be read.
doubtful as materialized (
    select product_id from bid_on except select product_id from staging.high_bids where round = (select round from latest)
),
unlisted as (from doubtful except select product_id from staging.high_bids semi join doubtful using (product_id))
select
    case when source_file in (select source_file from ledger.read_findings where code = 'said') then 'unmatched_product' else 'hollow' end
        as code,
    'all_bids' as source_table, min(source_file) as source_file, layout as value,
    (select source_file from latest) as other_file,
    format('read it as {}, but {:,} of the {:,} products bid on are not among the high bids, such as {}', layout,
        count(*) filter (not is_listed), count(*), min(product_id) filter (not is_listed))
        || and_others(count(distinct source_file)) as message
from (select *, product_id not in (from unlisted) as is_listed from bid_on)
join files on path = source_file
group by code, layout
having count(*) filter (not is_listed) > count(*) / 2
    and not exists (from ledger.read_findings where code = 'odd_value' and source_table = 'high_bids');

-- And one per file of withdrawals, not so named by the FCC, whose bids mostly still stand after its round.
select
    'hollow' as code, 'withdrawals' as source_table, w.source_file, min(h.source_file) as other_file,
    format('read it as withdrawals, but {:,} of its {:,} bids still stand after the round',
        count(distinct w.source_row) filter (h.is_held), count(distinct w.source_row)) as message
from staging.withdrawals as w
semi join (from file_ranks where not has_fcc_name) using (source_file)
anti join (from ledger.read_findings where code = 'said') using (source_file)
left join staging.high_bids as h using (round, product_id, bidder_id, bid_amt)
group by w.source_file
having count(distinct w.source_row) filter (h.is_held) > greatest(count(distinct w.source_row) / 2, 1)
