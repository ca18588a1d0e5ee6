-- The auction's headline figures. Revenue is that of the last round in which it is known.
select
    a.*, closed, s.round as revenue_round, gross_revenue, net_revenue, products_held,
    (select count(*) from products where auction_id = getvariable('auction')) as products,
    (select count(*) from bidders where auction_id = getvariable('auction')) as bidders,
    (select count(*) from bids where auction_id = getvariable('auction')) as bids
from auctions as a
left join ledger.endings as e on e.auction_id = a.auction_id and e.round = last_round
left join (
    from round_summary where auction_id = getvariable('auction') and gross_revenue is not null order by round desc limit 1
) as s on true
where a.auction_id = getvariable('auction')
