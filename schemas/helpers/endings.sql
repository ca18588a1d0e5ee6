-- One row per auction and round: whether the auction could have ended with it. NULL if the data can't tell.
-- An automatic waiver doesn't keep an SMR auction open; a proactive one, assumed to be marked P, does.
with products as (
    select
        auction_id, round, sum(new_bids) as new_bids,
        bool_or(aggregate_demand > supply) as excess, count(next_price) > 0 as goes_on
    from main.product_status
    group by all
),
moves as (
    select auction_id, round from main.bids
    union select auction_id, round from main.withdrawals
    union select auction_id, round from main.bidder_status where waiver_type = 'P'
)
select
    r.auction_id, r.round,
    case
        when r.round < a.last_round then false
        when a.format = 'clock' then not (p.excess or p.goes_on)
        when m.round is not null or p.new_bids > 0 then false
        when c.round is not null or p.new_bids = 0 then true
    end as closed
from main.rounds as r
join main.auctions as a using (auction_id)
left join products as p using (auction_id, round)
left join moves as m using (auction_id, round)
left join (from ledger.coverage where target = 'bids') as c using (auction_id, round)
