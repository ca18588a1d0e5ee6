-- One row per row that was added, removed or changed. A template; the $$names are filled in per table.
-- Of the rows that only one side has, those with the same key are paired as changed.
with old_rows as not materialized ($old),
new_rows as not materialized ($new),
removed as (
    select $auction as auction_id, [$key] as key, row_number() over (partition by $auction, [$key] order by r) as place, r as "old"
    from (from old_rows except all from new_rows) as r
),
added as (
    select $auction as auction_id, [$key] as key, row_number() over (partition by $auction, [$key] order by r) as place, r as "new"
    from (from new_rows except all from old_rows) as r
)
select
    coalesce(removed.auction_id, added.auction_id) as auction_id,
    case when removed.place is null then 'added' when added.place is null then 'removed' else 'changed' end as change,
    "old", "new"
from removed
full join added
    on removed.auction_id is not distinct from added.auction_id and removed.key = added.key and removed.place = added.place
