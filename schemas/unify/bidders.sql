-- Every candidate row for a bidder.
select
    1 as _priority, bidder_id, co_name as bidder_name, bidder_num, bidding_credit_pctg as bidding_credit_pct,
    fcc_acct as fcc_account, source_file, source_row
from staging.bidder_cross_reference
where not is_fcc;

-- requires: smr_bidders
select
    case when number is not null then 2 when snapshot then 4 else 3 end as _priority, bidder_id, name as bidder_name,
    number as bidder_num, real_id(account) as fcc_account, real_id(frn) as frn,
    source_file, source_row, snapshot as _quiet
from staging.bidders
where bidder_id is not null and not is_fcc and not is_ambiguous and source_table <> 'bidder_cross_reference';

-- The fullest name, where that is not the cross reference's.
-- requires: smr_bidders
select 0 as _priority, true as _quiet, bidder_id, arg_min(name, (-length(name), name)) as bidder_name
from staging.bidders
where bidder_id is not null and not is_fcc and not is_ambiguous
group by bidder_id
having max(length(name)) > coalesce(max(length(name)) filter (source_table = 'bidder_cross_reference'), 0);

select 3 as _priority, bidder_id, bidding_credit as bidding_credit_pct, source_file, source_row
from staging.eligibility_of_bidders
where bidder_id is not null and not is_fcc and not is_ambiguous;

-- A workbook gives the credit on each license. That is 0 where it doesn't apply, and a few bidders had two.
select 4 as _priority, true as _quiet, bidder_id, max(bidding_credit) as bidding_credit_pct
from staging.license_holders
where is_held and bidder_id is not null and not is_ambiguous
group by bidder_id
having count(distinct nullif(bidding_credit, 0)) <= 1;

-- requires: frn_bidders
select
    1 + (frn is null)::integer as _priority, bidder_id, bidder as bidder_name, frn,
    source_file, source_row
from staging.clock_refs
where not is_ambiguous;

select
    1 as _priority, bidder_id, bidding_credit_pct, bidding_credit_type,
    source_file, source_row
from staging.my_bidder_status
where not is_ambiguous;

select
    4 as _priority, true as _quiet, bidder_id,
    max(bidding_credit_pct) as bidding_credit_pct, max(bidding_credit_type) as bidding_credit_type
from staging.results_by_license
where not is_ambiguous
group by all;

-- A station may have changed hands before the close, and its owner's name is spelled anew there.
select 1 as _priority, true as _quiet, coalesce(frn, bidder) as bidder_id, bidder as bidder_name, frn, source_file, source_row
from (
    select frn, bidder, source_file, source_row from raw.reverse_stations
    union all select frn, bidder, source_file, source_row from raw.reverse_station_bids
)
where bidder_id is not null;

select 2 as _priority, true as _quiet, coalesce(frn, bidder) as bidder_id, bidder as bidder_name, frn, source_file, source_row
from raw.reverse_winning_bids
where bidder_id is not null;
