-- Every candidate row for a round. Sample bids, uploads and lists of earlier withdrawals don't make a round seen.
select distinct round
from ledger.parts
join raw_tables on name = source_table
join files on path = source_file
where round is not null and feeds <> [] and not (cumulative or is_a_part) and status <> 'failed';

select * exclude (auction_id, extra) from raw.round_statistics;
select * exclude (auction_id, extra) from raw.miscellaneous_statistics;
select * exclude (auction_id, extra) from raw.reduction_statistics;
select * exclude (auction_id, extra) from raw.increment_statistics;
