-- Whether some file lists a license twice in a round. Reading has ruled that out for most.
select count(*) > 0 as repeats
from (
    select 1
    from standing_bids
    semi join (from ledger.parts where has_repeats is not false) using (source_table, source_file, round)
    group by source_table, source_file, round, product_id
    having count(*) > 1
)
