-- One row per auction and origin: its figures as its rounds give them, and as its final license file does.
-- A figure is NULL where the files can't supply it. `is_final` says that they should be the announced ones.
-- size: small
with announced as (
    select
        auction_id, max(announced) filter (figure = 'rounds') as rounds,
        max(announced) filter (figure = 'licenses_offered') as on_offer
    from ledger.announced
    semi join ledger.real_auctions using (auction_id)
    group by all
),
qualified as (select auction_id, count(distinct bidder_id) as bidders from main.bidder_status group by all)
select
    auction_id, 'rounds' as origin, totals.round, closed,
    closed or last_round >= announced.rounds or (only_snapshot and closed is null) as is_final,
    totals.round is distinct from last_round or coalesce(own_downloads and licenses_listed < on_offer, false) as is_a_part,
    own_downloads, has_unsized_package,
    case when not coalesce(only_snapshot and last_round = announced.rounds - 1, false) then last_round end as rounds,
    case when full_lists.auction_id is not null or coalesce(licenses_listed >= on_offer, true) then licenses_listed end
        as licenses_offered,
    licenses_sold, qualified.bidders as qualified_bidders, winners, gross, net
from ledger.totals
join ledger.scope using (auction_id)
left join (select auction_id, round as last_round, closed from ledger.endings) using (auction_id, last_round)
left join (select auction_id, round as last_round, only_snapshot from ledger.round_sources) using (auction_id, last_round)
left join announced using (auction_id)
left join ledger.full_lists using (auction_id)
left join qualified using (auction_id)

union all by name
select
    auction_id, 'awards' as origin, true as closed, true as is_final, false as is_a_part, false as own_downloads,
    false as has_unsized_package, count(*) as licenses_sold, count(distinct bidder_id) as winners, sum(amount) as gross,
    case when count(net_amount) = count(*) then sum(net_amount) end as net
from main.awards
group by auction_id

-- What the FCC paid in a reverse auction is no revenue, so it is neither gross nor net.
union all by name
select
    auction_id, 'reverse_awards' as origin, true as is_final, false as is_a_part, count(*) as winning_stations,
    sum(compensation) as compensation
from main.reverse_awards
group by auction_id
