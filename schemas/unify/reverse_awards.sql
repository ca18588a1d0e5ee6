-- Every candidate row for a winning station.
select
    'winning bids' as _list, * exclude (auction_id, extra), coalesce(frn, bidder) as bidder_id, bidder as bidder_name,
    winning_bid_option as bid_option
from raw.reverse_winning_bids;
