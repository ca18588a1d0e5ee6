-- One row for each of the blocks that raised the most, and one for all others. A package counts as its licenses.
-- A price per MHz-pop covers the licenses that have one.
with sold as (
    select p.*, coalesce(won.licenses, p.quantity) as licenses
    from license_prices as p
    left join (select auction_id, product_id, bidder_id, licenses from ledger.won semi join (from products where is_package) using (auction_id, product_id)) as won
        on (won.auction_id, won.product_id) = (p.auction_id, p.product_id)
    where p.auction_id = getvariable('auction')
),
ranked as (
    select band, block, row_number() over (order by sum(gross) desc, band, block) <= getvariable('top') as is_top from sold group by band, block
)
select
    not is_top as is_the_rest, case when is_top then sold.band end as band, case when is_top then sold.block end as block,
    sum(licenses) as quantity, coalesce(sum(licenses) filter (mhz_pop is null), 0) as unpriced, sum(gross) as gross,
    sum(gross) filter (mhz_pop is not null) / sum(mhz_pop) as gross_per_mhz_pop,
    case when count(net) = count(*) then sum(net) filter (mhz_pop is not null) / sum(mhz_pop) end as net_per_mhz_pop
from sold
join ranked on (ranked.band, ranked.block) is not distinct from (sold.band, sold.block)
where exists (from sold where mhz_pop is not null)
group by 1, 2, 3
order by 1, 2, 3
