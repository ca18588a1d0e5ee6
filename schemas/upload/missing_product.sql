-- Each product with processed demand has a row, unless a switch bid moves to it.
-- rounds: later
-- needs: my_results of the last round
select
    null as line,
    (market, block) in (
        select (market_number, category) from upload
        union select (market_number, switch_to_category) from upload where is_switch and switch_to_category is not null
    ) as ok,
    format('no row for {}-{}, where the bidder holds {}', market, block, quantity) as detail
from holdings
where quantity > 0 and (select count(distinct name) from header where name in ('market_number', 'category')) = 2
union all
select null, null, null where not exists (from holdings)
