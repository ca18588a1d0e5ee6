-- No product has the same quantity at two prices.
-- rounds: later
select
    line, amount = first_value(amount) over same as ok,
    format('{} has quantity {} at another price on line {}', product, blocks, first_value(line) over same) as detail
from upload
where blocks is not null and amount is not null
window same as (partition by product, blocks order by line)
