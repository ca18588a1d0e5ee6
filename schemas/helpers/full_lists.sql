-- One row per auction with a file that lists even the products that nobody bid on. Other files list only those that drew a bid.
select auction_id from raw.market_information
union select auction_id from raw.license_holders where coalesce(gross, 0) = 0 and coalesce(round_of_high_bid, 0) = 0
union select auction_id from raw.round_holders where coalesce(gross, 0) = 0
union select auction_id from raw.high_bids where coalesce(bidder_num, 0) = 0 and coalesce(bid_amt, 0) = 0
union select auction_id from raw.my_product_status
