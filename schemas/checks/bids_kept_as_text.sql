-- No auction has high bids but no bids because a file that looks like bids was kept as text.
-- failure: A file that looks like bids was kept as text, so the auction has none.
-- group: completeness
with unread as (
    select auction_id, min(source_file) as source_file
    from findings
    where code in ('unknown_table', 'unknown_layout') and source_table in ('all_bids', 'markets_and_bidders')
    group by all
)
select
    auction_id, source_file, source_file is null or auction_id in (select auction_id from bids) as ok,
    'it has high bids but no bids, and this file was kept as text' as detail
from (select distinct auction_id from ledger.parts where source_table in ('high_bids', 'high_bids_by_market') and rows_kept > 0)
left join unread using (auction_id)
