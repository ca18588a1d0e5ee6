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
having not coalesce(bool_or(lower(bidder) in (select name from nameless)), false);

-- And one per file that alone gives a name another FRN than several other files do.
-- requires: frn_bidders
with spellings as (
    select lower(bidder) as name, frn, count(distinct source_file) as files, min(source_file) as source_file, min(source_row) as source_row
    from staging.clock_refs
    where frn is not null
    group by all
)
select
    'unmatched_bidder' as code, lone.source_file, min(lone.source_row) as source_row, 'frn' as "column", min(lone.frn) as value,
    format('{} not the FRN that other files give that bidder, so it counts twice: {}', values_are(count(distinct lone.frn)),
        first_few(list(distinct lone.frn || ' for ' || usual.frn))) as message
from spellings as lone
join spellings as usual on usual.name = lone.name and usual.files > 1
where lone.files = 1
group by lone.source_file;
