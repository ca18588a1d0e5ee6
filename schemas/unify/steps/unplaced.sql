-- A file that no question could place adds nothing to the unified tables. The last query names the tables of such files.
-- skip_unless: open_files
delete from ledger.read_findings where code in ('open_round', 'open_table');

update ledger.parts set is_set_aside = true where round is null and (source_file, source_table) in (
    select (source_file, source_table) from placements
);

insert into found by name
select 'no_round' as code, source_file, source_table, 'neither its name nor its folder gives the round' as message
from ledger.parts
semi join (from placements where table_is_known) using (source_file, source_table)
where is_set_aside and rows_kept > 0;

select distinct source_table from ledger.parts where is_set_aside and rows_kept > 0;
