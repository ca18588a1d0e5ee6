-- One row per set of spellings of bidders that give one standing bid: its license, amount and round placed.
-- Where a file doesn't say when its bids were placed, the round that they stood in takes that place, negated.
create table spelled_bids as
select ref_id, product_id, amount, placed from referenced_bids where placed is not null and amount > 0
union
select ref_id, product_id, amount, -round
from referenced_bids
semi join (select distinct round from referenced_bids where placed is null and amount > 0) using (round)
where amount > 0;

select distinct list_sort(list(ref_id)) from spelled_bids group by product_id, amount, placed having count(*) > 1;
