-- A switch bid has a row for the category that it leaves and one for the category that it moves to.
-- failure: A switch bid lacks one of its two rows.
-- group: clock
select
    auction_id, round, bidder_id, min(product_id) as product_id,
    min(source_file) as source_file, arg_min(source_row, (source_file, source_row)) as source_row,
    count(*) filter (switch_role = 'from') as leaving,
    count(*) filter (switch_role = 'to') as arriving,
    leaving = arriving and leaving + arriving = count(*) as ok,
    format('{} "from" and {} "to" rows', leaving, arriving) as detail
from bids
where bid_type = 'switch'
group by auction_id, round, bidder_id, market, coalesce(switch_from_category, block), coalesce(switch_to_category, block)
