-- A net bid is the gross bid less the bidder's credit, to within a dollar.
-- group: smr
select
    a.*, abs(net_amount - amount * (100 - bidding_credit_pct::double) / 100) <= 1 as ok,
    format('gross {}, net {}, credit {}%', usd(amount), usd(net_amount), bidding_credit_pct::double) as detail
from (
    select auction_id, round, product_id, bidder_id, amount, net_amount, source_file, source_row from bids
    union all select auction_id, round, product_id, bidder_id, amount, net_amount, source_file, source_row from results
    union all select auction_id, round, product_id, bidder_id, amount, net_amount, source_file, source_row from withdrawals
) as a
join bidders using (auction_id, bidder_id)
