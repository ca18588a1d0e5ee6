-- Every candidate row, with its rank. A template; the $$names are filled in per table. A lower _priority is better.
create or replace temp table candidates as
select m.*, row_number() over (order by $rank_candidates) as rank
from ($given) as m
left join file_ranks using (source_file)
left join (select source_file, max(conflict_rank) as conflict_rank from ledger.parts group by all) using (source_file);
