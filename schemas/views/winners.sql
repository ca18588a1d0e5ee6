-- One row per product and bidder that holds some of it, in the last round whose results are known in full.
-- An auction with awards and no results has one row per awarded license, with no round.
-- A bid that is known to have missed its reserve price, as on Auction 73's D block, is only in results.
-- order: auction_id, product_id, bidder_id
with held as (
    select won.*, false as is_award, closed as auction_closed from ledger.won left join ledger.endings using (auction_id, round)
    union all by name
    select * rename (license as product_id), 1 as quantity, true as is_award, true as auction_closed
    from awards
    anti join results using (auction_id)
)
select held.*, market_name, population, quantity * amount as total_amount, amount / people as price_per_person
from held
left join ledger.licenses using (auction_id, product_id, is_award)
