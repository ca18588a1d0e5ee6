-- An Access table without the eligibility that differs from that of the round files only in its timing. A template.
-- requires: shifted_eligibility
select a.* replace (case when retimed.round is null then current_eligibility end as current_eligibility)
from ($rows) as a
left join retimed using (round, bidder_id)
