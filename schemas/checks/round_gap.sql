-- No round is missing between the first round file and the last round. Snapshots alone promise no other round.
-- failure: Rounds are missing.
-- group: completeness
select
    auction_id, round + 1 as round, next = gaps.round + 1 as ok,
    case when next = gaps.round + 2 then format('round {} is missing', next - 1)
        else format('rounds {} to {} are missing', gaps.round + 1, next - 1) end as detail
from ledger.gaps
