-- `resolutions` has one row per file, table and round that has a conflicting copy or gives no round:
--   stored_round  the round in the raw layer, which is NULL where the file gives none
--   round         the round that it is a copy of
--   conflict_rank    from 0, for the winner
--   is_set_aside  it adds nothing to the unified tables
--   is_a_part     it lists only some of the winner's rows
-- The ledger that this changes is the workspace's own copy.
insert into found by name
select code, message, source_file, source_table, round, other_file from resolutions where code is not null;

update ledger.parts as p
set round = r.round, conflict_rank = r.conflict_rank, is_set_aside = r.is_set_aside, is_a_part = r.is_a_part
from resolutions as r
where (p.source_table, p.source_file) = (r.source_table, r.source_file) and p.round is not distinct from r.stored_round;
