-- One row per product.
select product_id as id, market_name as name from products where auction_id = getvariable('auction') order by product_id
