-- One row per holding and run of rounds through which it stayed the same. A clock holding's price is its product's.
with held as (
    select round, product_id as product, bidder_id as bidder, quantity, case when format <> 'clock' then amount::double end as amount
    from results
    join auctions using (auction_id)
    where auction_id = getvariable('auction') and quantity > 0
)
select * exclude (run, round), min(round) as first, max(round) as last
from (select *, round - dense_rank() over (partition by product, bidder, quantity, amount order by round) as run from held)
group by product, bidder, quantity, amount, run
order by product, first, bidder
