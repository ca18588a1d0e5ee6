-- One row per file, with what is known of it apart from its rows, and its rank in the one order of the auction's files.
create table file_ranks as
with described as (
    select
        path as source_file, last_round, sha256, status = 'converted' as is_sound, is_fcc_name(location) as has_fcc_name,
        path not in (select source_file from ledger.read_findings where code = 'foreign_headings') as has_fcc_headings,
        case format when 'dbf' then 1 when 'mdb' then 3 else 2 end as format_rank,
        -- Lists are kept in any folder, so theirs is left out.
        case when path in (select source_file from ledger.parts join raw_tables on name = source_table where is_a_list)
            then parse_filename(location) else path end as name,
        -- Only files of one kind can be pieces of one list. The FCC's own are whole.
        case when not has_fcc_name then concat_ws(' ', format in ('dbf', 'mdb', 'xml'), layout) end as piece_kind
    from files
)
select source_file, is_sound, has_fcc_name, has_fcc_headings, piece_kind, row_number() over (order by $rank_file_order) as file_rank
from (select *, length(name) as name_length, length(source_file) as path_length from described);
