-- One row per bid that could be a withdrawn one: the round it was placed in, and the last in which it stood.
-- requires: odd_withdrawals
create table withdrawable as
select product_id, bidder_id, amount, placed, max(round) as last_stood
from (
    from stood
    union all
    select null, product_id, bidder_id, amount, round from listed_bids anti join restated using (source_table, source_file, source_row)
)
semi join listed_withdrawals using (product_id, bidder_id, amount)
group by all;
