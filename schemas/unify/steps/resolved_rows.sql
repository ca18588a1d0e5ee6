-- The rows of a raw table that count, each in its round. A template.
select stored.* replace (coalesce(stored.round, r.round) as round)
from ($rows) as stored
left join (from resolutions where source_table = '$table') as r
    on r.source_file = stored.source_file and r.stored_round is not distinct from stored.round
where r.is_set_aside is not true
