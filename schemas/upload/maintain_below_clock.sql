-- A simple bid to keep the processed demand is at the clock price.
-- rounds: later
-- needs: my_results, and my_product_status of the last round, or this round's sample_bids
select
    line, blocks <> demand or amount = high as ok,
    format('keeps {} blocks at {}, not at the clock price of {}', blocks, usd(amount), usd(high)) as detail
from upload
where may_bid and bid_type = 'Simple' and blocks is not null and amount is not null
