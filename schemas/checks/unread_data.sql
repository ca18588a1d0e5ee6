-- Every file was read in full, or another copy made up for it.
-- failure: A file could not be read in full, and no other copy made up for it.
-- group: completeness
select
    auction_id, e.round, path as source_file, e.source_row, e.code is null as ok,
    concat_ws(': ', e.code, e."column", e.message) as detail
from files
left join (select * exclude (auction_id) from findings where severity = 'error') as e on e.source_file = path
where status <> 'skipped'
