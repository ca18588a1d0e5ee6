-- Whether there is cause to doubt the round that a row of withdrawals or of eligibility gives.
-- reads: maximum_eligibility withdrawals
select coalesce(
    exists (from ledger.read_findings where code in ('round_from_rows', 'round_ahead'))
    or bool_or(round <> round_num)
    or max(round_num) = (select max(round) + 1 from ledger.parts where source_table in ('all_bids', 'high_bids'))
    or max(current_activity) filter (round_num = 1) = 0,
    false
) as open_rounds
from raw.maximum_eligibility
