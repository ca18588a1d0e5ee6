-- What `num_of_bids` counts: this round's bids, all so far, or those of the high bid's round.
-- evidence: Most high bids of earlier rounds have a count above 0. `new_bids` is then counted from the file of bids. With none it is 0 where no high bid is new, and else NULL.
-- otherwise: This round's bids.
-- reads: high_bids
-- skip_unless: odd_high_bids
create table count_meaning as
select min(source_file) as source_file, 2 * count(*) filter (num_of_bids > 0) > count(*) as is_carried
from staging.high_bids
where is_held and coalesce(bid_round < round, round > 1 and exists (from placed_rounds));

insert into found by name
select
    'decided' as code, source_file, 'high_bids' as source_table,
    'num_of_bids counts the bids of earlier rounds too, so new_bids is counted from the bids; so too in the other files of high bids'
        as message
from count_meaning
where is_carried;

select is_carried as carried_counts from count_meaning;
