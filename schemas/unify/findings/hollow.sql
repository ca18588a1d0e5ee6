-- One row per layout whose bids are mostly on products that the latest high bids lack. A column was then misread.
with latest as (select max(round) as round from ledger.parts where source_table = 'high_bids' and rows_kept > 0 and not rows_lost),
listed as (select distinct product_id, source_file from staging.high_bids where round = (from latest)),
bid_on as (select source_file, product_id from staging.all_bids where round <= (from latest) group by all)
select
    'hollow' as code, 'all_bids' as source_table, min(source_file) as source_file, layout as value,
    (select min(source_file) from listed) as other_file,
    format('read it as {}, but {:,} of the {:,} products bid on are not among the high bids, such as {}', layout,
        count(*) filter (not is_listed), count(*), min(product_id) filter (not is_listed))
        || and_others(count(distinct source_file)) as message
from (select *, product_id in (select product_id from listed) as is_listed from bid_on)
join files on path = source_file
anti join (from ledger.read_findings where code = 'said') using (source_file)
group by layout
having count(*) filter (not is_listed) > count(*) / 2;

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
