-- One row per auction and round: what kind of files tell of it.
-- A snapshot promises nothing more. Only the dbf era's files would show a withdrawal or a waiver.
-- size: small
select
    p.auction_id, round,
    bool_and(s.snapshot) as only_snapshot,
    bool_or(not s.snapshot and f.format is distinct from 'xml') as shows_moves
from ledger.parts as p
join ledger.raw_tables as s on s.name = source_table
join main.files as f on f.path = source_file
where round is not null and feeds <> [] and not cumulative and status <> 'failed'
group by all
