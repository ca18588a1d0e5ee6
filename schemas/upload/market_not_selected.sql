-- Every bid is in a market that the bidder selected on its Form 175.
-- rounds: all
-- needs: my_bidder_markets
select line, selected as ok, format('{} was not selected', market_number) as detail
from upload
left join selections on market = market_number
where market_number is not null and (selected is not null or is_product is not false)
