-- A finished auction ends with the totals that were announced. The figures and their sources are in published.toml.
-- group: published
with ours as (
    select
        auction_id, format, last_round, closed, gross_revenue, net_revenue,
        (select sum(supply) from product_status s where s.auction_id = a.auction_id and s.round = last_round) as offered,
        case format
            when 'smr' then products_held
            else (select sum(least(supply, aggregate_demand)) from product_status s
                where s.auction_id = a.auction_id and s.round = last_round)
        end as won,
        (select nullif(count(distinct bidder_id), 0) from bidder_status s where s.auction_id = a.auction_id) as qualified,
        (select nullif(count(distinct bidder_id), 0) from winners w where w.auction_id = a.auction_id) as winning,
        -- A bidder's own downloads show only a part of a clock auction.
        auction_id in (select auction_id from files where path ilike '%my\_product\_status%' escape '\') as in_part
    from (select *, last_round as round from auctions where not is_mock) as a
    left join round_summary using (auction_id, round)
    left join ledger.endings using (auction_id, round)
),
pairs as (
    select
        auction_id, last_round as round, source,
        unnest([
            {'what': 'rounds', 'found': last_round::decimal(18, 2), 'announced': p.rounds::decimal(18, 2)},
            {'what': 'licenses offered', 'found': offered, 'announced': licenses_offered},
            {'what': 'licenses won', 'found': won, 'announced': licenses_won},
            {'what': 'qualified bidders', 'found': qualified, 'announced': qualified_bidders},
            {'what': 'winning bidders', 'found': winning, 'announced': winning_bidders},
            {'what': 'gross', 'found': gross_revenue, 'announced': gross},
            {'what': 'net', 'found': net_revenue, 'announced': net}
        ], recursive := true),
        in_part and offered < licenses_offered as partial
    from ours
    join published as p using (auction_id)
    where closed or last_round >= p.rounds
)
select
    auction_id, round, abs(found - announced) < 1 as ok,
    replace(format('{}: {:,.2f} here, {:,.2f} in {}', what, found::double, announced::double, source), '.00', '') as detail
from pairs
where what = 'rounds' or not partial
