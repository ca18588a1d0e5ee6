-- Every mention, with its rank. A template; the $$names are filled in per table. A lower _priority is better.
create or replace temp table mentions as
select m.*, row_number() over (order by _priority, file_rank, source_row) as rank
from ($given) as m
left join file_ranks using (source_file);
