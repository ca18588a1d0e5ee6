-- One row per kind of finding and file that it is about, with an example.
-- A finding is about its own file, one that it was compared with, and every other file that has the header it doubts.
with about as (
    select auction_id, severity, code, source_file, source_row, "column", message, true as is_own from findings
    union all
    select auction_id, severity, code, other_file, null, null, message, false from findings where other_file <> source_file
    union all
    select r.auction_id, f.severity, code, r.source_file, null, null, r.message, false
    from ledger.read_findings as r
    join findings as f using (auction_id, code, value)
    where r.record is not null and r.source_row is null and r.source_file <> f.source_file
)
select
    auction_id, severity, code, severity || ' ' || code as kind, source_file, count(*) filter (is_own) as count,
    unnest(first({'source_row': source_row, 'column': "column", 'message': message} order by not is_own, source_row, message))
from about
group by auction_id, severity, code, source_file
order by list_position(['error', 'warning', 'note'], severity), code, auction_id, source_file
