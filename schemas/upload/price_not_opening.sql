-- In round 1, a bid is at the product's opening price.
-- rounds: first
-- needs: sample_bids of round 1
select line, amount is not null and amount = low as ok, concat('price "', bid_amount, '"', ', where it must be ' || usd(low)) as detail
from upload
where may_bid and bid_amount is not null
