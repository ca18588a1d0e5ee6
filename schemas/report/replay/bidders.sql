-- One row per bidder. One whose name fits several bidders is only in the rows that have that name.
select bidder_id as id, coalesce(min(bidder_name), 'Bidder ' || bidder_id) as name
from (
    select auction_id, bidder_id, bidder_name from bidders
    union select auction_id, bidder_id, bidder_name from bids
    union select auction_id, bidder_id, bidder_name from results
)
where auction_id = getvariable('auction') and bidder_id is not null
group by bidder_id
order by bidder_id
