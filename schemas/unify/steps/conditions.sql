-- What the ledger shows of the steps that an auction needs.
select
    count(*) > 1 as several_parts,
    count(*) > 1 or bool_or(round is null) as possible_conflicts,
    bool_or(damaged) as damage,
    bool_or(source_table = 'my_results') as clock_results,
    exists (from ledger.read_findings where code in ('open_round', 'open_table')) as open_files,
    exists (
        select format from files
        group by format
        having bool_or(date_order like 'assumed%') and (not bool_or(date_order = 'month') or bool_or(date_order like '%day'))
    ) as open_dates
from ledger.parts
