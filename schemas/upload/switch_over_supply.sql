-- A switch bid leaves the bidder with no more than the supply of the product that it moves to.
-- rounds: later
-- needs: my_results, and my_product_status of the last round, or this round's sample_bids
select
    line, target.demand + upload.demand - blocks <= target.supply as ok,
    format('would hold {} blocks of {}-{}, whose supply is {}',
        target.demand + upload.demand - blocks, target.market, target.block, target.supply) as detail
from upload
join offer as target on target.market = market_number and target.block = switch_to_category and target.block <> category
where is_switch and may_bid and blocks is not null
