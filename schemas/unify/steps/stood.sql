-- What the questions about bids and withdrawals look at.
-- reads: all_bids markets_and_bidders withdrawals withdrawal_statistics
create view stood as
select round, product_id, bidder_id, bid_amt as amount, bid_round as placed from staging.high_bids where is_held
union all
select round, product_id, bidder_id, gross, round_of_high_bid from staging.high_bids_by_market where is_held;

create view listed_bids as
select 'all_bids' as source_table, source_file, source_row, round, product_id, bidder_id, bid_amt as amount, is_fcc
from staging.all_bids
where license_name is null
union all
select 'markets_and_bidders', source_file, source_row, round, product_id, bidder_id, bid_amount, is_fcc
from staging.markets_and_bidders;
