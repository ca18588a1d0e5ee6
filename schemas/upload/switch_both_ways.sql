-- In one market, no category is both left and moved to.
-- rounds: later
select later.line, false as ok, format('line {} switches the other way', min(earlier.line)) as detail
from upload as later
join upload as earlier
    on earlier.market_number = later.market_number and earlier.line < later.line and earlier.category <> later.category
    and (earlier.switch_to_category = later.category or earlier.category = later.switch_to_category)
where later.is_switch and earlier.is_switch
group by later.line
