-- A price lies between the last posted price and the clock price.
-- rounds: later
-- needs: my_product_status of the last round, or this round's sample_bids
select
    line, amount is not null and amount between low and high as ok,
    concat('price "', bid_amount, '"', ', where it must be from ' || usd(low) || ' to ' || usd(high)) as detail
from upload
where may_bid and is_bid and bid_amount is not null
