-- One row per file, round and table that could have a conflicting copy, in the order that breaks a tie.
-- A clock bidder's files are no conflicting copies: they add up.
-- skip_unless: possible_conflicts
select
    source_table, source_file, round, p.damaged,
    source_file in (select source_file from ledger.read_findings where code = 'odd_amounts') as has_odd_amounts,
    source_file in (select source_file from ledger.read_findings where code = 'round_of_bid') as may_take_latest_round,
    has_fcc_name, has_fcc_headings
from ledger.parts as p
join raw_tables on name = source_table
join file_ranks using (source_file)
where is_compared and raw_tables.owner = '' and p.rows_kept > 0 and not is_set_aside
    and not (source_table = 'considered_bids' and round in (from stated_rounds))
order by $rank_ties
