-- A finished auction's figures are the announced ones, with no need for a difference that the registry records.
-- failure: A figure differs from the announced one, as the registry records.
-- group: published
-- severity: note
select
    auction_id, round, f.found = f.announced or f.reason is null as ok,
    concat(
        replace(format('{}: {:,.2f} here, {:,.2f} announced', replace(f.figure, '_', ' '), f.found::double, f.announced::double), '.00', ''),
        '; ', f.reason
    ) as detail
from (select auction_id, round, unnest(figures) as f from ledger.comparisons)
where f.found is not null and f.ok is not false
