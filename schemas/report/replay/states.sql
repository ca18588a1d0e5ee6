-- One row per product and run of rounds through which its published state stayed the same.
with states as (
    select round, product_id as product, price::double as price, next_price::double as next, new_bids as bids, supply, aggregate_demand as demand
    from ledger.prices
    where auction_id = getvariable('auction')
)
select * exclude (run, round), min(round) as first, max(round) as last
from (select *, round - dense_rank() over (partition by product, price, next, bids, supply, demand order by round) as run from states)
group by product, price, next, bids, supply, demand, run
order by product, first
