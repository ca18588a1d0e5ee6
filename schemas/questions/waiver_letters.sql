-- Which waiver letters mean a waiver.
-- evidence: `N`, `0` and a blank never do. Any other is held against the fall in the waivers remaining. An Access file's A or P says more than a Y.
-- otherwise: It does, with a warning unless it is A, P, W, Y, T or 1.
-- reads: maximum_eligibility activity_of_bidders waiver_statistics
create temp table waiver_rows as
select
    is_access, round, bidder_id, upper(max(letter)) as letter, min(remaining) as remaining,
    min(source_file) filter (letter is not null) as source_file
from (
    select false as is_access, round, bidder_id, waivr_ind as letter, rmng_waivr as remaining, source_file
    from staging.maximum_eligibility
    union all select true, round, bidder_id, waiver_type, null, source_file from staging.activity_of_bidders
    union all select true, round, bidder_id, waiver_type, remaining_waivers, source_file from staging.waiver_statistics
    union all select true, round, bidder_id, null, waivers_remaining, source_file from staging.eligibility_of_bidders
)
group by is_access, round, bidder_id;

create temp table waiver_letters as
-- The waivers remaining may be those after the row's round, or those before it.
with falls as (
    select
        is_access, letter, source_file,
        unnest([
            {is_late: false, fell: case when lag(round) over own = round - 1 then remaining < lag(remaining) over own end},
            {is_late: true, fell: case when lead(round) over own = round + 1 then lead(remaining) over own < remaining end}
        ], recursive := true)
    from waiver_rows
    window own as (partition by is_access, bidder_id order by round)
),
counted as (
    select
        is_access, is_late, letter, min(source_file) as source_file, coalesce(letter in ('N', '0'), true) as is_never,
        count(*) filter (fell) as falls, count(*) filter (not fell) as stays
    from falls
    group by is_access, is_late, letter
),
timed as (
    select
        *, sum(case when is_never then falls else least(falls, stays) end) over timing as misfits,
        sum(falls) over timing > 0 as ever_falls
    from counted
    window timing as (partition by is_access, is_late)
)
select
    is_access, letter, source_file, letter in ('A', 'P', 'W', 'Y', 'T', '.T.', '1') as is_usual,
    case
        when is_never then false
        when is_usual and not ever_falls then null  -- the column may not be kept up
        when falls <> stays then falls > stays
    end as is_waiver
from timed
qualify rank() over (partition by is_access order by misfits, is_late) = 1;

insert into idle_letters select is_access, letter from waiver_letters where not is_waiver and letter is not null;

insert into told_waivers
select round, bidder_id, told.letter
from (from waiver_rows where is_access and letter in ('A', 'P') and letter not in (select letter from idle_letters)) as told
semi join (
    from waiver_rows anti join idle_letters using (is_access, letter) where not is_access and letter not in ('A', 'P')
) using (round, bidder_id);

insert into found by name
select
    case when is_waiver is null then 'undecided' else 'decided' end as code, source_file, letter as value,
    case
        when is_waiver is null then format(
            'nothing shows whether the letter {} means a waiver; took it for one. The rounds before or after would tell', letter)
        else format('took the letter {} for no waiver', letter)
    end as message
from waiver_letters
where letter is not null and (not is_waiver or (is_waiver is null and not is_usual));
