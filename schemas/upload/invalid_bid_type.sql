-- A bid's type is Simple or Switch.
-- rounds: later
select line, bid_type in ('Simple', 'Switch') as ok, format('bid type "{}"', bid_type) as detail
from upload
where bid_type is not null and (is_bid or bid_type <> '')
