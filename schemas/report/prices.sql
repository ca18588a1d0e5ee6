-- One row per round for each of the dearest products, with who held it.
with status as (from product_status where auction_id = getvariable('auction')),
top as (
    select product_id, max(price) as highest from status group by all
    having highest is not null order by highest desc, product_id limit getvariable('top')
),
held as (
    select round, product_id, list(coalesce(bidder_name, 'Bidder ' || bidder_id) order by quantity desc, bidder_id) as names
    from results
    semi join top using (product_id)
    where auction_id = getvariable('auction') and quantity > 0
    group by all
)
select
    product_id, market_name, round, price,
    array_to_string(names[:2], '; ') || case when len(names) > 2 then format(' and {} more', len(names) - 2) else '' end as holders
from status
join top using (product_id)
left join products using (auction_id, product_id)
left join held using (round, product_id)
order by highest desc, product_id, round
