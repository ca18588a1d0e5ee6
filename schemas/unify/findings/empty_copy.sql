-- One row per file that is empty where its duplicate has rows.
-- skip_unless: several_parts
select
    'row_not_in_copy' as code, round, e.source_file,
    arg_min(o.source_file, (-o.row_count, o.preference)) as other_file,
    format('{}, round {}: {} has no rows, but {} has {}; used those', target, round, e.source_file,
        other_file, max(o.row_count)) as message
from copies as e
join copies as o using (target, round)
where e.auction_type = 'smr' and target <> 'rounds' and e.row_count = 0 and not (e.damaged or e.partial) and o.row_count > 0
group by target, round, e.source_file
