-- One row per unified table, round and file that holds a copy of that round.
-- `sources` describes the raw tables, from sources.toml.

create table copies as
select
    target,
    p.round,
    p.source_file,
    f.format,
    s.format as auction_format,
    f.provisional,
    max(p.rows_kept) as row_count,
    bool_or(p.damaged) as damaged,
    -- Among equally complete copies, the lowest wins.
    (bool_or(p.damaged), bool_or(p.doubtful), format_rank(f.format), any_value(f.last_round),
        length(p.source_file), p.source_file) as preference
from ledger.parts as p
join files as f on f.path = p.source_file
join (select *, unnest(feeds) as target from sources) as s on s.name = p.source_table
group by target, p.round, p.source_file, f.format, s.format, f.provisional;
