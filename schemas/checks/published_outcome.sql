-- A finished auction ends with the totals that were announced, apart from the known differences in the registry.
-- A figure that the files can't supply is not judged.
-- failure: A figure differs from the announced one, and the registry doesn't explain it.
-- group: published
select
    auction_id, round, f.ok,
    concat(
        replace(format('{}: {:,.2f} here, {:,.2f} in {}', replace(f.figure, '_', ' '), f.found::double, f.announced::double, f.source), '.00', ''),
        case when f.due <> f.announced then format(', which should be {} here: {}', usd(f.due), f.reason) end
    ) as detail
from (select auction_id, round, unnest(figures) as f from ledger.comparisons)
