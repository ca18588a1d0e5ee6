-- Each round has a file of bids and one of withdrawals, even with no rows. We don't know that the FCC posted such files.
-- failure: A round has no file of bids, or none of withdrawals.
-- group: completeness
-- severity: note
select auction_id, round, found as ok, format('no file for {}, and no sign that there were any', target) as detail
from ledger.absent_files
where maybe_empty
