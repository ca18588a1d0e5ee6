-- One row per damaged file and table, with the copy that makes up for all of the damage, if one does.
-- skip_unless: damage
insert into damage
with parts as (
    select p.*, f.format, f.owner, f.provisional, f.location, file_rank
    from ledger.parts as p
    join files as f on f.path = p.source_file
    join file_ranks using (source_file)
),

-- What a damaged part fails to supply: the unified tables that it feeds, or its own table, or a whole Access file.
needs as (
    select
        parts.*,
        coalesce(s.owner <> '', false) as of_one_bidder,
        exists (from raw.high_bids as h where h.round = parts.round and num_of_bids > 0) as had_bids,
        unnest(case when s.name is null then ['mdb'] when no_substitute or feeds = [] then [s.name] else feeds end) as need
    from parts
    left join raw_tables as s on s.name = source_table
    where damaged
),

offers as (
    select * exclude (rows_kept, damaged), max(rows_kept) as row_count
    from (
        select
            source_file, round, parts.format, parts.owner, provisional, location, file_rank, rows_kept, damaged,
            s.format = 'areas' as is_of_areas,
            unnest(case when s.partial then [] else feeds end || [s.name] || case when parts.format = 'mdb' and 'results' in feeds then ['mdb'] else [] end) as need
        from parts
        join raw_tables as s on s.name = source_table
        -- Unmapped rows may be of any table, and anonymous ones lack what a named copy had.
        where s.format <> '' and anonymous is not true and not is_set_aside
    )
    group by all
    having not bool_or(damaged)
),

met as (
    select
        n.source_file, n.source_table, n.round, n.need,
        arg_min(o.source_file, o.file_rank) as duplicate
    from needs as n
    left join offers as o
        on o.need = n.need
        -- A file that we can't open may give no round. Its name in another format then vouches for a copy.
        and (o.round is not distinct from n.round or (n.round is null and n.rows_kept = 0 and stem(o.location) = stem(n.location)))
        and o.location <> n.location
        -- Lists of counties have different areas, so only the same list in another format is a copy.
        and (not o.is_of_areas or stem(o.location) = stem(n.location))
        and o.row_count >= n.rows_expected
        and o.provisional <= (n.provisional or n.owner is null)
        -- Where damage hides whose file it is, only a file with all bidders is sure to have its rows.
        and (not n.of_one_bidder or o.owner in (n.owner, '*'))
        -- An empty duplicate is lost too, if the high-bid file says that there were bids.
        and (o.row_count > 0 or n.need <> 'bids' or not n.had_bids)
    group by all
)

select
    source_file, source_table,
    case when min(round) = max(round) then min(round) end as round,
    case when count(duplicate) = count(*) then min(duplicate) end as duplicate
from met
group by all
