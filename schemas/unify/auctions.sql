-- The auction, once some file of it has been read.
select
    min(sources.format) as format,
    bool_or(is_mock) as is_mock,
    (select min(round) from rounds) as first_round,
    (select max(round) from rounds) as last_round
from ledger.parts
join sources on name = source_table
join files on path = source_file
where status <> 'failed'
having count(*) > 0
