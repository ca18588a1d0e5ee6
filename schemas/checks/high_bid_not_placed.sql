-- A standing high bid was really placed: by that bidder in the round that it names, and it has stood since.
-- group: smr
with placed as (select distinct auction_id, round, product_id, bidder_id, amount, true as found from bids),
known as (select auction_id, round, list(target) as targets from ledger.coverage group by all)
select
    r.*,
    list_bool_and([
        bid_round between 1 and r.round,
        case when 'bids' in that_round.targets then named.found is not null end,
        -- After a withdrawal, some auctions put an earlier bid back.
        case when 'results' in last_round.targets and w.found is null and (bid_round < r.round or 'bids' in this_round.targets)
            then stood.found is not null or new.found is not null end
    ]) as ok,
    format('no bid of {} from round {} leads to it', usd(amount), coalesce(bid_round, r.round)) as detail
from results as r
semi join (from auctions where format = 'smr') using (auction_id)
left join (select * rename (round as bid_round) from known) as that_round using (auction_id, bid_round)
left join (select * rename (round as bid_round) from placed) as named using (auction_id, bid_round, product_id, bidder_id, amount)
left join known as this_round using (auction_id, round)
left join placed as new using (auction_id, round, product_id, bidder_id, amount)
left join (select * replace (round + 1 as round) from known) as last_round using (auction_id, round)
left join (select distinct auction_id, round + 1 as round, product_id, bidder_id, amount, true as found from results) as stood
    using (auction_id, round, product_id, bidder_id, amount)
left join (select distinct auction_id, round, product_id, true as found from withdrawals) as w using (auction_id, round, product_id)
