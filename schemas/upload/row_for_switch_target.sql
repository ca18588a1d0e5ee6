-- The product that a switch bid moves to has no row of its own.
-- rounds: later
select row.line, false as ok, format('line {} switches to {}', min(switch.line), row.product) as detail
from upload as row
join upload as switch
    on switch.is_switch and switch.market_number = row.market_number and switch.switch_to_category = row.category
    and switch.category <> row.category
group by row.line, row.product
