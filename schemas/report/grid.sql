-- One row per format and round: found, repaired, damaged, or missing a table that the format has in other rounds.
with parts as (
    select
        case f.format when 'zip' then 'mdb' else coalesce(f.format, 'other') end as format,
        p.round, p.source_table, damaged,
        source_file in (select source_file from findings where severity = 'error') as lost
    from ledger.parts as p
    join files as f on f.path = p.source_file
    left join ledger.raw_tables as s on s.name = p.source_table
    where p.auction_id = getvariable('auction') and p.round is not null
        and (s.name is null or (s.feeds <> [] and not s.cumulative))
),
kinds as (select format, count(distinct source_table) as usual from parts group by all),
seen as (
    select format, round, count(distinct source_table) as tables, bool_or(damaged) as damaged, bool_or(damaged and lost) as lost
    from parts
    group by all
),
-- Every round from the first to the last, unless a wrong round number would make that thousands.
numbers as (
    select unnest(generate_series(min(round), least(max(round), min(round) + 2000))) as round from parts
    union select round from parts
)
select
    format, round,
    case when lost then 'damaged' when damaged then 'repaired' when tables = usual then 'found' else 'missing' end as state
from kinds
cross join numbers
left join seen using (format, round)
order by format, round
