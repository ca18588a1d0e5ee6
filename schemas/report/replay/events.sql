-- One row per bid, withdrawal, waiver and reduction of eligibility.
select round, kind, product_id as product, bidder_id as bidder, amount::double as amount, quantity
from (
    select auction_id, round, coalesce('Switch ' || switch_role, 'Bid') as kind, product_id, bidder_id, amount, quantity from bids
    union all select auction_id, round, 'Withdrawal', product_id, bidder_id, amount, null from withdrawals
    union all select auction_id, round, 'Waiver', null, bidder_id, null, null from waiver_report
    union all select auction_id, round, 'Reduction', null, bidder_id, null, eligibility_reduction from reduction_report
)
where auction_id = getvariable('auction')
order by all
