-- What later steps fill in, where an auction needs them.

-- What apply_resolutions.sql says of a file's rounds.
alter table ledger.parts add column conflict_rank integer default 0;
alter table ledger.parts add column is_set_aside boolean default false;
alter table ledger.parts add column is_a_part boolean default false;

-- The rounds for which a table states every holder. There the marks of CONSIDERED_BIDS are only compared with it.
create view stated_rounds as
select round from ledger.parts where source_table = 'round_holders' and rows_kept > 0 and not (rows_lost or is_set_aside);

-- If coarse_blocks.sql runs, its rows take the place of these. While it is plainly empty, it costs the queries nothing.
create view coarse as
select '' as source_table, '' as source_file, 0::bigint as source_row, '' as placed_id, '' as placed_block, true as is_coarse
where false;

-- The rows that repeats.sql and clock_repeats.sql find to repeat a holding.
create table left_out (source_table varchar, source_file varchar, source_row bigint);

-- What repairs.sql finds.
create table damage (source_file varchar, source_table varchar, round integer, duplicate varchar);
