-- Each round has every kind of file that other rounds have. A clock bidder's last round may still be open.
-- group: completeness
with kinds as (
    select distinct auction_id, target from ledger.coverage
    join auctions using (auction_id)
    where target <> 'rounds' and (format = 'smr' or target = 'product_status')
),
seen as (
    select auction_id, round, bidder_id, 'bids' as target, max(quantity) > 0 as active from bids group by all
    union all select auction_id, round, bidder_id, 'results', max(quantity) > 0 from results group by all
    union all select auction_id, round, bidder_id, 'bidder_status', activity > 0 from bidder_status
),
bidder_rounds as (
    select
        auction_id, round, bidder_id, list(target) as targets, bool_or(active) as active,
        round = max(round) over (partition by auction_id, bidder_id) as is_last
    from seen
    semi join (from auctions where format = 'clock') using (auction_id)
    group by auction_id, round, bidder_id
)
select auction_id, round, c.target is not null as ok, format('no file for {}', kinds.target) as detail
from rounds
join auctions using (auction_id)
join kinds using (auction_id)
left join ledger.coverage as c using (auction_id, round, target)
where first_round < last_round
    and (format = 'smr' or round < last_round or (auction_id, round) in (select (auction_id, round) from results))

union all by name
select auction_id, round, bidder_id, target in targets as ok, format('no file for {}', target) as detail
from bidder_rounds
join (select distinct auction_id, bidder_id, target from seen) using (auction_id, bidder_id)
where active and not (is_last and 'results' not in targets and target <> 'bids')
