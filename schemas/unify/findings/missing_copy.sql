-- One row per round and format that lacks a table, where that format and another both have most rounds of it.
-- It is no fault to save a table, or one round of it, in another format. Snapshots, workbooks and XML promise no other round.
-- skip_unless: several_parts
with smr as (
    from copies where auction_type = 'smr' and round is not null and target <> 'rounds' and not snapshot and not partial
),
best as (
    select target, round, arg_min(source_file, (-row_count, preference)) as source_file, max(row_count) as row_count
    from smr
    where row_count > 0 or not damaged
    group by all
)
select
    'missing_copy' as code, round, source_file, format as value,
    format('round {} has no {} copy of {}; used {}', round, format, string_agg(target, ' or ' order by target), source_file)
        as message
from best
join (
    select target, format
    from (
        from smr
        where format not in ('xls', 'xlsx', 'ods', 'xml') and (row_count > 0 or not damaged)
        qualify count(distinct format) over (partition by target, round) > 1
    ) as duplicated
    group by target, format
    having 2 * count(distinct round) >= (select count(*) from best where best.target = duplicated.target)
) using (target)
anti join smr using (target, round, format)
-- Nor is a copy missed that the user has left out.
anti join (select last_round as round, lower(location[-3:]) as format from files where status = 'skipped') using (round, format)
-- Where nothing happened, a cumulative Access file has no rows, and an empty text file may have no name that we know.
where row_count > 0
group by round, source_file, format
