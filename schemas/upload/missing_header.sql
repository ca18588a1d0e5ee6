-- Each required column has its header, spelled as in the notice.
-- rounds: all
select 1 as line, count(header.name) = 1 as ok,
    format('{} column "{}"', case when count(header.name) = 0 then 'no' else 'more than one' end, needed) as detail
from (
    select unnest(['round', 'market_number', 'category', 'quantity', 'bid_amount']) as needed
    union all select 'bid_type' from now where round > 1
    union select 'switch_to_category' from upload where is_switch
)
left join header on header.name = needed
group by needed
