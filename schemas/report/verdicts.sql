-- One row per auction: the figures that were compared with the announced ones, or why none was.
with compared as (
    select
        auction_id, list(f order by f.figure) as figures,
        list(f order by f.figure) filter (not f.ok or (f.reason is not null and f.found <> f.announced)) as differing
    from (select auction_id, unnest(figures) as f from ledger.comparisons)
    where f.found is not null
    group by all
),
outcomes as (select auction_id, bool_or(is_final) as is_final, bool_and(is_a_part) as is_a_part from ledger.outcomes group by all)
select
    auction_id, coalesce(figures, []) as figures, coalesce(differing, []) as differing,
    case
        when verdict <> 'not compared' then null
        when is_mock then 'It is a mock auction.'
        when auction_id in (from ledger.simulated) then 'Its bids are simulated.'
        when auction_id not in (select auction_id from ledger.announced) then 'We know of no announced figures for it.'
        when is_final is not true then 'The files do not show that they reach the close of bidding.'
        when is_a_part then 'The files have only a part of it.'
        else 'The files give none of the figures that were announced.'
    end as why_not
from auctions
join auction_outcomes using (auction_id)
left join compared using (auction_id)
left join outcomes using (auction_id)
