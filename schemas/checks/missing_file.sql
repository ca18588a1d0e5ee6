-- Each round has, in full, every kind of file that other rounds have, unless it may have had no rows.
-- A clock bidder's last round may still be open.
-- failure: A round lacks a kind of file that other rounds have.
-- group: completeness
with seen as (
    from (
        select auction_id, round, bidder_id, 'bids' as target, false as processed, false as holds from bids
        union select auction_id, round, bidder_id, 'results', true, quantity > 0 from results
        union select auction_id, round, bidder_id, 'bidder_status', commitment is not null, commitment > 0 from bidder_status
    )
    semi join (from auctions where format = 'clock') using (auction_id)
),
-- A bidder's files must start where the others' do. They must reach its last processed round, and the round after if it
-- still held something and others' do.
spans as (
    select
        auction_id, bidder_id, max(round) as last, list(distinct target) as targets,
        coalesce(max(round) filter (processed), 0) as last_processed,
        max(round) filter (holds) as last_held
    from seen
    group by all
),
due as (
    select auction_id, round, bidder_id, unnest(targets) as target, last, last_processed
    from spans
    join rounds using (auction_id)
    left join (select auction_id, max(last_processed) as others_reach from spans group by all) using (auction_id)
    left join (select auction_id, min(round) as first from seen group by all) using (auction_id)
    where round between first and greatest(last, least(last_held + 1, others_reach))
),
-- A file with no rows names no bidder, so it is taken for that of the one bidder in its folder.
empty_files as (
    select p.auction_id, round, unnest(feeds) as target, folders.owner as bidder_id
    from ledger.parts as p
    join ledger.raw_tables on name = source_table
    join files as f on f.path = source_file
    join (
        select auction_id, parse_dirpath(location) as folder, min(owner) as owner from files
        where owner not like 'markets:%' group by all having count(distinct owner) = 1
    ) as folders on folders.auction_id = p.auction_id and folder = parse_dirpath(f.location)
    where f.rows_read = 0 and not damaged
)
select auction_id, round, found or maybe_empty as ok, format('no whole file for {}', target) as detail
from ledger.absent_files

union all by name
select auction_id, round, bidder_id, c.round is not null as ok, format('no whole file for {}', target) as detail
from due
left join (from ledger.bidder_coverage union from empty_files) as c using (auction_id, round, bidder_id, target)
where not (round = last and last_processed < last)
    -- A bidder with nothing left has no bids to list.
    and (target <> 'bids' or (auction_id, round, bidder_id) not in (
        select (auction_id, round, bidder_id) from bidder_status where activity = 0
    ))
