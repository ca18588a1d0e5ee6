-- Every candidate row for a station.
select 'stations' as _list, * exclude (auction_id, extra), coalesce(frn, bidder) as bidder_id, bidder as bidder_name
from raw.reverse_stations;
