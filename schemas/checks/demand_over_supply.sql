-- No bidder asks for, or holds, more blocks than there are.
-- failure: A bidder asks for, or holds, more blocks than there are.
-- group: clock
select d.*, quantity <= supply as ok, format('{} blocks of {}', quantity, supply) as detail
from (
    select auction_id, round, product_id, bidder_id, quantity, source_file, source_row from bids
    union all select auction_id, round, product_id, bidder_id, quantity, source_file, source_row from results
) as d
semi join (from auctions where format = 'clock') using (auction_id)
join products using (auction_id, product_id)
