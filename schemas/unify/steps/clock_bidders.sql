-- How the bidders of tables with `by_frn` in raw_tables.toml get their bidder_id, where a file gives only their names.
-- `frn_rows` has the bidder and the FRN of all those tables' rows.
-- requires: frn_bidders
create table clock_spellings as select bidder, frn, source_file, min(source_row) as source_row from frn_rows group by all;

-- One row per name that some row gives with no FRN.
create table staging.clock_names as
with frns as (
    select lower(bidder) as name, list(distinct frn order by frn) as candidates
    from clock_spellings
    where frn is not null
    group by all
)
select
    bidder,
    case when len(candidates) = 1 then candidates[1] else bidder end as bidder_id,
    coalesce(len(candidates) > 1, false) as is_ambiguous,
    candidates,
    min(source_file) as source_file,
    arg_min(source_row, source_file) as source_row
from clock_spellings
left join frns on name = lower(bidder)
where frn is null
group by bidder, candidates;
