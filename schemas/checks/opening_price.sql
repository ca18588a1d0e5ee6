-- A round's opening price is the posted price of the round before.
-- failure: A round opens at another price than was posted after the round before.
-- group: clock
-- against: product_status before
select o.*, opening_price = price as ok, format('opens at {}, was posted at {}', usd(opening_price), usd(price)) as detail
from (
    select auction_id, round, product_id, null as bidder_id, opening_price, source_file, source_row from product_status
    union all select auction_id, round, product_id, bidder_id, opening_price, source_file, source_row from bids
) as o
join (select auction_id, round + 1 as round, product_id, price from product_status) using (auction_id, round, product_id)
where opening_price is not null
