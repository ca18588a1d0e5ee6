-- Bring the workspace's ledger in line with `recounts`. A file speaks only in part for a round that is not its own.
-- reads: all_bids markets_and_bidders withdrawals withdrawal_statistics
insert into ledger.parts by name
select
    any_value(p.auction_id) as auction_id, source_table, source_file, r.round, true as is_a_part,
    false as damaged, false as rows_lost, false as doubtful
from (from recounts anti join ledger.parts using (source_table, source_file, round)) as r
join ledger.parts as p using (source_table, source_file)
group by source_table, source_file, r.round;

update ledger.parts as p set rows_kept = r.row_count
from recounts as r
where (p.source_table, p.source_file, p.round) = (r.source_table, r.source_file, r.round);

delete from ledger.parts
where (source_table, source_file, round) in (
    select (source_table, source_file, round) from recounts where row_count = 0 and not is_own_round
);
