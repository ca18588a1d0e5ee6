-- One row per file. Of equally good mentions of a bidder, product or round, that of the lowest file is taken.
create table file_ranks as
select
    path as source_file,
    row_number() over (order by status <> 'converted', format_rank(format), last_round desc, standing, length(path), path)
        as file_rank
from files
left join (select source_file as path, max(standing) as standing from ledger.parts group by all) using (path);
