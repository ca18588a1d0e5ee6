-- One row for each of the largest holdings.
select *, coalesce(bidder_name, 'Bidder ' || bidder_id) as name, count(*) over () as total
from winners
where auction_id = getvariable('auction')
order by total_amount desc, product_id, bidder_id
limit getvariable('top')
