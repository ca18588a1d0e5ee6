-- One row per round and file worth reading. A copy that has exactly the rows of a better one adds nothing.
-- A template; the $$names are filled in per table. No two preferences tie, and with row_number() DuckDB 1.5 fails here.
create table distinct_$table as
select round, source_file, found.row_count, damaged or provisional as is_unsure, preference
from (
    select round, source_file, count(*) as row_count, sum(hash($row)) as digest from ($given) group by all
) as found
join (from copies where target = '$table') using (round, source_file)
qualify rank() over (partition by round, found.row_count, digest, provisional, damaged order by preference) = 1
