-- A bidder's commitment is the sum of its processed demand times the posted prices.
-- failure: A bidder's commitment is not the value of its holdings.
-- group: clock
-- against: results
select s.*, commitment = total as ok, format('published {}, computed {}', usd(commitment), usd(total)) as detail
from bidder_status as s
semi join (from auctions where format = 'clock') using (auction_id)
join (
    select auction_id, round, bidder_id, sum(quantity * amount) as total
    from results
    anti join (from findings where severity = 'error') using (source_file)
    group by all
    having count(amount) = count(*)
) using (auction_id, round, bidder_id)
-- By the notice, the results need not list a product that the bidder won in this round.
where commitment <= total or (auction_id, round, bidder_id) not in (
    select (auction_id, round, bidder_id) from bids anti join results using (auction_id, round, product_id, bidder_id)
    where quantity > 0
)
