-- Whether an eligibility file is numbered for the next round.
-- evidence: Every file's rows are one round ahead of its name, or its activity fits the bids of the round before. Its rows then go to the round that they describe.
-- otherwise: The rows give their own round, with a warning if they start and end one round after the bids.
-- reads: maximum_eligibility withdrawals
-- skip_unless: open_rounds
create table new_rounds (source_table varchar, source_file varchar, source_row bigint, new_round integer);

-- A bidder is active on the licenses that it bids on, or held after the round before.
create temp table activity_misfits as
with whole as (
    select round from ledger.parts where source_table = 'all_bids' and not rows_lost
    intersect (select round + 1 from ledger.parts where source_table = 'high_bids' and not rows_lost union select 1)
),
active as (
    select round, bidder_num, sum(license) as licenses
    from (
        select round, bidder_num, hash(market, freq_block, sub_market) as license from raw.all_bids
        union select round + 1, bidder_num, hash(market, freq_block, sub_market) from raw.high_bids where bid_amt > 0
    )
    group by all
),
paired as (
    select distinct shift, round_num - shift as round, bidder_num, current_activity as activity
    from raw.maximum_eligibility, (values (0), (1)) as shifts (shift)
    where current_activity is not null and bidder_num is not null
),
judged as (
    select
        shift,
        (activity = 0) <> (licenses is null) or coalesce(
            lag(round) over own = round - 1
                and (activity = lag(activity) over own) <> (licenses is not distinct from lag(licenses) over own),
            false
        ) as is_misfit
    from paired
    semi join whole using (round)
    left join active using (round, bidder_num)
    window own as (partition by shift, bidder_num order by round)
)
select
    count(*) filter (is_misfit and shift = 0) as misfits,
    avg(is_misfit::integer) filter (shift = 0) as as_numbered, avg(is_misfit::integer) filter (shift = 1) as one_earlier
from judged;

create temp table eligibility_shift as
with ahead as (select count(distinct (source_file, value)) as lists from ledger.read_findings where code = 'round_ahead'),
listed as (
    select count(distinct (source_file, round_num)) as lists, count(distinct round_num) as rounds from raw.maximum_eligibility
)
select
    case
        when ahead.lists = listed.lists and listed.rounds > 1 then 'every file is one round ahead of its name'
        when misfits > 1 and 3 * one_earlier < as_numbered then 'its activity fits the bids of the round before'
    end as why
from ahead, listed, activity_misfits;

insert into new_rounds
select 'maximum_eligibility', source_file, source_row, round_num - (why is not null)::integer
from raw.maximum_eligibility, eligibility_shift
where round_num is not null;

delete from ledger.read_findings
where code = 'round_conflict' and source_table = 'maximum_eligibility' and (select why is not null from eligibility_shift)
    and source_file in (select source_file from ledger.read_findings where code = 'round_ahead');

insert into found by name
select
    'decided' as code, min(source_file) as source_file, 'maximum_eligibility' as source_table,
    'took it to describe the round before the one in its rows, since ' || why || and_others(count(distinct source_file)) as message
from raw.maximum_eligibility, eligibility_shift
where why is not null
group by why;

insert into found by name
with bids as (select min(round) as first_round, max(round) as last_round from ledger.parts where source_table = 'all_bids')
select
    'undecided' as code, min(source_file) as source_file, 'maximum_eligibility' as source_table,
    'the eligibility files start and end one round after the bids, and may be numbered for the next round; took their rows '
        || 'at their word. More rounds would tell' as message
from raw.maximum_eligibility, eligibility_shift, activity_misfits, bids
where why is null and (as_numbered < one_earlier) is not true
group by first_round, last_round
having min(round_num) = first_round + 1 and max(round_num) = last_round + 1;
