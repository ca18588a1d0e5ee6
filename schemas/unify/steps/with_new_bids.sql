-- The high bids, each with the number of its round's own bids. A template for staging.high_bids.
-- requires: carried_counts
select h.* replace (
    case
        when round in (select round from whole_rounds where source_table in ('all_bids', 'markets_and_bidders')) then coalesce(new_bids, 0)
        when round = 1 or num_of_bids = 0 then num_of_bids
        when not is_held or bid_round < round then 0
    end as num_of_bids
)
from ($rows) as h
left join (
    select round, product_id, count(distinct (bidder_id, amount)) as new_bids
    from (
        select 'all_bids' as source_table, source_file, source_row, round, product_id, bidder_id, bid_amt as amount from staging.all_bids
        union all
        select 'markets_and_bidders', source_file, source_row, round, product_id, bidder_id, bid_amount from staging.markets_and_bidders
    )
    anti join restated using (source_table, source_file, source_row)
    group by all
) using (round, product_id)
