-- Every copy of every withdrawal.
select
    coalesce(act_round, round) as round, product_id, product_market as market, product_block as block, bidder_id, bidder_name,
    bid_amt as amount, net_bid_amt as net_amount, case when act_round is null then bid_round else placed_in end as bid_round,
    date as placed_on, date + time as placed_at, source_file, source_row, is_ambiguous as _vague
from staging.withdrawals
anti join (from restated where source_table = 'withdrawals') using (source_file, source_row)
left join (from redated where source_table = 'withdrawals') using (source_file, source_row);

select
    coalesce(act_round, w.round) as round, case when is_coarse then placed_id else w.product_id end as product_id,
    product_market as market, coalesce(placed_block, product_block) as block, bidder_id, bidder as bidder_name,
    gross as amount, net as net_amount, placed_in as bid_round, withdrawal_number, min_bid, source_file, source_row,
    is_ambiguous or (is_coarse and placed_id is null) as _vague
from staging.withdrawal_statistics as w
anti join (from restated where source_table = 'withdrawal_statistics') using (source_file, source_row)
left join (from redated where source_table = 'withdrawal_statistics') using (source_file, source_row)
left join (from coarse where source_table = 'withdrawal_statistics') using (source_file, source_row);

-- A file may restate a withdrawal in each later round. An anonymous copy pairs with a named one by its amount.
select
    round, product_id, product_market as market, product_block as block, bidder_id, bidder_name,
    withdrawn_pwb_amount as amount, withdrawn_net_pwb_amount as net_amount, round_withdrawn_pwb_placed as bid_round,
    source_file, source_row, is_ambiguous as _vague, concat_ws(' at ', product_id, withdrawn_pwb_amount) as _pair
from staging.withdrawn_bids
qualify row_number() over (partition by source_file, round, product_id, bidder_id, amount order by source_row) = 1;
