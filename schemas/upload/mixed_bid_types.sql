-- A product has simple bids or switch bids, not both.
-- rounds: later
select line, bid_type = first_value(bid_type) over (partition by product order by line) as ok,
    format('{} has both simple and switch bids', product) as detail
from upload
where bid_type in ('Simple', 'Switch')
