-- One row for each of the bidders that hold the most. A clock bidder's net amount comes from its status.
select
    coalesce(min(w.bidder_name), 'Bidder ' || bidder_id) as name,
    sum(quantity) as quantity,
    sum(total_amount) as gross,
    coalesce(
        case when count(net_amount) = count(*) then sum(net_amount) end,
        min(net_commitment),
        case when min(bidding_credit_pct) = 0 then sum(total_amount) end
    ) as net,
    count(*) over () as total
from winners as w
left join bidder_status using (auction_id, round, bidder_id)
left join bidders using (auction_id, bidder_id)
where auction_id = getvariable('auction')
group by bidder_id
order by gross desc, bidder_id
limit getvariable('top')
