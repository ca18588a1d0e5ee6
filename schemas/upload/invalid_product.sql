-- Every bid is for a product that the auction offers.
-- rounds: all
-- needs: my_product_status or sample_bids for that market
select line, is_product as ok, format('{} is not on offer', product) as detail
from upload
where market_number is not null and category is not null
