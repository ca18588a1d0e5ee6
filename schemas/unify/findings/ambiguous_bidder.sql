-- One row per name that fits several bidders.
select
    'ambiguous_bidder' as code, source_file, source_row, name as value,
    format('"{}" could be bidder {}; rows with only that name keep it as bidder_id',
        name, array_to_string(candidates, ' or ')) as message
from (
    select name, candidates, source_file, source_row from tracked_bidders where ambiguous
    union all
    select bidder, candidates, source_file, source_row from clock_names where ambiguous
)
