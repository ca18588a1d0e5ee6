-- One row per name that fits several bidders. In a snapshot, other files may identify the bidder of all its rows.
-- requires: ambiguous_names
select
    'ambiguous_bidder' as code, min(source_file) as source_file, arg_min(source_row, (source_file, source_row)) as source_row,
    name as value,
    format('"{}" could be bidder {}; rows with only that name keep it as bidder_id',
        name, array_to_string(min(candidates), ' or ')) as message
from staging.bidders
where is_ambiguous and not snapshot
group by name;

-- requires: ambiguous_names
select
    'ambiguous_bidder' as code, source_file, min(source_row) as source_row, high_bidder as value,
    format('"{}" could be several bidders; rows with only that name keep it as bidder_id', high_bidder) as message
from staging.license_holders
where is_ambiguous and is_held
group by source_file, high_bidder;

-- requires: frn_bidders
select
    'ambiguous_bidder' as code, source_file, source_row, bidder as value,
    format('"{}" could be bidder {}; rows with only that name keep it as bidder_id',
        bidder, array_to_string(candidates, ' or ')) as message
from staging.clock_names
where is_ambiguous;
