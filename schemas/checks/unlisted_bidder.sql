-- Every bidder is in the bidder cross reference.
-- failure: A bidder is missing from the bidder cross reference.
-- group: completeness
with listed as (select distinct auction_id, bidder_num::varchar as bidder_id, true as found from raw.bidder_cross_reference)
select
    auction_id, bidder_id, min(round) as round,
    arg_min(source_file, (round, source_file, source_row)) as source_file,
    arg_min(source_row, (round, source_file, source_row)) as source_row,
    bool_or(found is not null) as ok, 'not in the cross reference' as detail
from (
    select auction_id, round, bidder_id, source_file, source_row from bids
    union all select auction_id, round, bidder_id, source_file, source_row from results
    union all select auction_id, round, bidder_id, source_file, source_row from withdrawals
    union all select auction_id, round, bidder_id, source_file, source_row from bidder_status
)
semi join listed using (auction_id)
left join listed using (auction_id, bidder_id)
where bidder_id is not null
group by auction_id, bidder_id
