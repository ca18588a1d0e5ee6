-- A license's population is within 1% of its area's, unless its name, a sub-market or the registry shows a part.
-- The file's figure stands all the same, and whole_area is false.
-- failure: A license's population is over 1% off its area's.
-- group: reference
-- severity: note
select
    auction_id, product_id, same_people(file_population, area_population) as ok,
    format('the file gives {} {:,} people, and the census of {} has {:,}', coalesce(market_name, area), file_population, census,
        area_population) as detail
from ledger.licenses
where not is_a_part and not is_award
