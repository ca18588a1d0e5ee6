-- One row per clock bidder whose name is not in a file that has only names, and so may be counted twice.
-- requires: frn_bidders
with nameless as (select distinct lower(bidder) as name, source_file from staging.clock_refs where frn is null),
strangers as (from nameless anti join (select lower(bidder) as name from staging.clock_refs where frn is not null) using (name))
select
    'unmatched_bidder' as code, min(s.source_file) as source_file, min(m.source_file) as other_file, frn as value,
    format('has no FRNs, and not the name of bidder {}; if it spells that name otherwise, the bidder counts twice', frn)
        as message
from staging.clock_refs as m, (select min(source_file) as source_file from strangers having count(*) > 0) as s
where frn is not null
group by frn
having not coalesce(bool_or(lower(bidder) in (select name from nameless)), false)
