-- One row per round, with its withdrawals.
from round_summary
left join (select auction_id, round, count(*) as withdrawals, sum(amount) as withdrawn from withdrawals group by all) using (auction_id, round)
where auction_id = getvariable('auction')
order by round
