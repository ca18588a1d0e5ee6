-- Every candidate row for a station's bid. Files may be split by stage or by round.
select
    format('stage {}, round {}', stage, round) as _list, * exclude (auction_id, extra),
    coalesce(frn, bidder) as bidder_id, bidder as bidder_name, bid_option_price as price
from raw.reverse_station_bids;
