-- One row per file and round with high bids. In 1994 to 1997 a file of bids had them too, as they stood before the
-- round's withdrawals. Fox and Bajari's files say so in their names.
-- reads: high_bids withdrawals maximum_eligibility
create view high_bid_lists as
select
    source_file, round, regexp_matches(any_value(layout), '(bids|withdrawals)_[45]\b') as is_of_1994,
    bool_or(damaged) filter (source_table = 'high_bids') as damaged,
    (bool_or(source_table = 'all_bids') and not bool_or(source_table = 'withdrawals') and is_of_1994)
        or regexp_matches(lower(parse_filename(any_value(location))), 'before.?withdraw') as is_early
from ledger.parts
join files on path = source_file
where not is_set_aside
group by source_file, round
having bool_or(source_table = 'high_bids' and parts.rows_kept > 0);

select exists (from high_bid_lists where is_of_1994 or is_early) as edition_of_1994;
