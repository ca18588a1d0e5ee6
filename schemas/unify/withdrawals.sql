-- Every copy of every withdrawal.
select
    round, product_key(market, freq_block, sub_market) as product_id, market, freq_block as block,
    bidder_num::varchar as bidder_id, bid_amt as amount, net_bid_amt as net_amount, bid_round,
    date as placed_on, date + time as placed_at, source_file, source_row
from raw.withdrawals

union all by name
select
    round, product_key(market, block, 0) as product_id, market, block,
    coalesce(t.bidder_id, bidder) as bidder_id, bidder as bidder_name, gross as amount, net as net_amount,
    withdrawal_number, min_bid, w.source_file, w.source_row, t.ambiguous as _vague
from raw.withdrawal_statistics as w
left join tracked_bidders as t on t.name = w.bidder and t.account = ''
