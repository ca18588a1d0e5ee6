-- Whether the Access files and the round files both give eligibility from before the round, or both from after it.
-- evidence: Wherever they differ, the higher is the other's of the round before, or is higher by the round's reduction. `eligibility` is then that of the round files.
-- otherwise: They do, and each difference gets a warning.
-- reads: eligibility_of_bidders
create table retimed as
with of_access as (
    select round, bidder_id, min(current_eligibility) as in_access, min(initial_eligibility) as initial, min(source_file) as other_file
    from staging.eligibility_of_bidders
    group by all
),
of_files as (
    select round, bidder_id, min(max_elig) as in_file, min(source_file) as source_file from staging.maximum_eligibility group by all
),
reduced as (select round, bidder_id, min(reduction_amt) as reduction from staging.bidders_who_reduced group by all),
paired as (
    select
        *, sign(in_file - in_access) as direction, greatest(in_file, in_access) as high, least(in_file, in_access) as low,
        case when round = 1 then initial else least(lag(in_file) over own, lag(in_access) over own) end as low_before,
        greatest(lead(in_file) over own, lead(in_access) over own) as high_after
    from of_files
    join of_access using (round, bidder_id)
    left join reduced using (round, bidder_id)
    window own as (partition by bidder_id order by round)
)
select round, bidder_id, direction, source_file, other_file
from paired
where direction <> 0
qualify min(direction) over () = max(direction) over ()
    and bool_and(coalesce(high - low = reduction or (low = high_after and coalesce(high = low_before, true)), false)) over ();

insert into found by name
select
    'decided' as code, min(source_file) as source_file, arg_min(other_file, source_file) as other_file,
    format('has eligibility from {} each round, and the Access files from {} it; used the round files',
        case when min(direction) > 0 then 'before' else 'after' end, case when min(direction) > 0 then 'after' else 'before' end) as message
from retimed
having count(*) > 0;

select count(*) > 0 as shifted_eligibility from retimed;
