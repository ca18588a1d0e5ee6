-- One row per file with dates over a week before its auction began, or over a year after it ended.
-- Where the registry has no first day, no auction took a year. An unsold license may have any date.
-- reads: all_bids high_bids withdrawals license_holders my_bids
with dated as (
    select source_file, source_row, 'date' as "column", date as day from raw.all_bids
    union all select source_file, source_row, 'date', date from raw.withdrawals
    union all select source_file, source_row, 'date', date from raw.high_bids where bid_amt > 0 and coalesce(bid_round > 0, true)
    union all select source_file, source_row, 'date', date from raw.license_holders where gross > 0
    union all select source_file, source_row, 'entered_time', entered_date from raw.my_bids
),
season as (
    select
        coalesce(start_date - 7, end_date - 366, make_date(year - 1, 1, 1)) as earliest,
        coalesce(end_date, make_date(year, 12, 31)) + 366 as latest,
        coalesce(start_date || ' to ' || end_date, 'up to ' || end_date, year::varchar) as days
    from registered
)
select
    'odd_value' as code, source_file, min(source_row) as source_row, "column", min(day)::varchar as value,
    format('{} far from the days of the auction, {}: {}', values_are(count(*)), days, first_few(list(distinct day::varchar)))
        || case when bool_and(swapped(day) between earliest and latest) then '; day and month seem to be swapped' else '' end as message
from dated, season
-- Databases write day 0 of their calendar for a blank.
where day not between earliest and latest and year(day) > 1900
group by source_file, "column", days
