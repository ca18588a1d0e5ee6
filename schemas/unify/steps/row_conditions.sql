-- Whether there is cause to doubt the round or the count of bids that the high bids give.
select coalesce(last_round > 1 and (old = 0 or 2 * counted > old), false) as odd_high_bids
from (
    select max(round) as last_round, count(*) filter (bid_round < round) as old, count(*) filter (bid_round < round and num_of_bids > 0) as counted
    from raw.high_bids
    where bid_round > 0 and bid_amt > 0
)
