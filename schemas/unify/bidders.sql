-- Every mention of a bidder.
select
    1 as _priority, bidder_num::varchar as bidder_id, co_name as bidder_name, bidder_num,
    bidding_credit_pctg as bidding_credit_pct, fcc_acct as fcc_account, source_file, source_row
from raw.bidder_cross_reference
where not is_fcc_number(bidder_num)

union all by name
select 2 as _priority, bidder_num::varchar as bidder_id, bidder_num, fcc_acct as fcc_account, source_file, source_row
from numbered_accounts

union all by name
select
    3 as _priority, bidder_id, nullif(name, '') as bidder_name, nullif(account, '') as fcc_account,
    source_file, source_row
from tracked_bidders
where not ambiguous

union all by name
select 3 as _priority, t.bidder_id, bidding_credit as bidding_credit_pct, e.source_file, e.source_row
from raw.eligibility_of_bidders as e
join tracked_bidders as t on t.name = coalesce(bidder_name, '') and t.account = coalesce(fcc_acct, '')
where not ambiguous

union all by name
select
    1 + (frn is null)::integer as _priority, coalesce(frn, n.bidder_id) as bidder_id, bidder as bidder_name, frn,
    m.source_file, m.source_row
from clock_mentions as m
left join clock_names as n using (bidder)
where frn is not null or not n.ambiguous

union all by name
select
    1 as _priority, coalesce(frn, n.bidder_id) as bidder_id, bidding_credit_pct, bidding_credit_type,
    s.source_file, s.source_row
from raw.my_bidder_status as s
left join clock_names as n using (bidder)
where frn is not null or not n.ambiguous
