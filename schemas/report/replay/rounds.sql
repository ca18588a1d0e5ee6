-- One row per round, with the tables that the dataset has of it in full.
select round, gross_revenue::double as gross, new_bids, coalesce(known, []) as known
from round_summary
left join (select auction_id, round, list(target order by target) as known from ledger.coverage group by all) using (auction_id, round)
where auction_id = getvariable('auction')
order by round
