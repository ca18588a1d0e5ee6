-- Every candidate row for a bidder's choice of a market.
select
    bidder_id, bidder as bidder_name, market_number as market, market_name,
    selected_market as selected, source_file, source_row
from staging.my_bidder_markets;
