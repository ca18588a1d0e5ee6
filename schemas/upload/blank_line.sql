-- There is no blank line between products.
-- rounds: first
select line, not blank as ok, 'a blank line between products' as detail
from lines
where line between (select min(line) from lines where not blank) and (select max(line) from lines where not blank)
