-- A quantity is a whole number from 0 to the product's supply.
-- rounds: all
-- needs: my_product_status of the last round, or this round's sample_bids
select
    line, blocks is not null and (blocks = 0 or blocks <= supply) as ok,
    concat('quantity "', quantity, '"', ', with a supply of ' || supply) as detail
from upload
where is_bid and quantity is not null and (may_bid or blocks is null)
