-- One row per unified table, round and file that holds a copy of that round.
-- `raw_tables` describes the raw tables, from raw_tables.toml.

create table copies as
with parts as (
    select
        target, p.round, source_file, f.format, s.format as auction_type, f.provisional, file_rank, piece_kind,
        max(p.rows_kept) as row_count,
        bool_or(p.damaged) as damaged,
        bool_or(p.doubtful) as doubtful,
        coalesce(bool_or(p.anonymous), false) as anonymous,
        bool_and(s.snapshot) as snapshot,
        bool_and(s.partial) as partial,
        bool_or(p.is_a_part) as is_a_part,
        max(p.conflict_rank) filter (s.snapshot) as conflict_rank,
        max(f.last_round) > p.round as restates_round
    from ledger.parts as p
    join files as f on f.path = p.source_file
    join file_ranks using (source_file)
    join (select *, unnest(feeds) as target from raw_tables) as s on s.name = p.source_table
    where not p.is_set_aside
    group by target, p.round, source_file, f.format, s.format, f.provisional, file_rank, piece_kind
)
select *, row_number() over (partition by target, round order by $rank_copies) as preference from parts;
