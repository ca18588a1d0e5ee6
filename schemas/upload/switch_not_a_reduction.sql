-- A switch bid's quantity is below the processed demand for the product that it leaves.
-- rounds: later
-- needs: my_results of the last round
select line, blocks < demand as ok, format('quantity {}, with a processed demand of {}', blocks, demand) as detail
from upload
where is_switch and may_bid and blocks is not null
