-- Whether a file of withdrawals repeats earlier ones.
-- evidence: A row is in an earlier file too, or its bid had ceased to stand. Each withdrawal then counts once, in the round where it happened.
-- otherwise: A round file has only its round's, and an Access file all so far.
-- requires: odd_withdrawals
create temp table judged_withdrawals as
with held_rounds as (select round from whole_rounds where source_table in ('high_bids', 'high_bids_by_market')),
told as (
    from listed_withdrawals
    semi join (from round_meanings where meaning = 'withdrawal') using (source_table)
    where source_table = 'withdrawal_statistics' and not is_repeat
),
followed as (
    select
        w.*, meaning, usual, lead <> 0 as is_sure,
        (
            select max(last_stood) + 1 from withdrawable as b
            where (b.product_id, b.bidder_id, b.amount) = (w.product_id, w.bidder_id, w.amount) and last_stood < w.listed_in
        ) as left_in,
        -- The Access files may know the round.
        (
            select max(told.stated) from told
            where (told.product_id, told.bidder_id, told.amount) = (w.product_id, w.bidder_id, w.amount)
                and told.source_table <> w.source_table and told.stated <= w.listed_in
        ) as told_round
    from listed_withdrawals as w
    join round_meanings using (source_table)
),
seen as (
    select
        *, left_in = listed_in or left_in in (from held_rounds) as is_seen_to_leave,
        stated < listed_in and left_in is distinct from listed_in and listed_in - 1 in (from held_rounds) as had_left
    from followed
)
select
    *,
    source_table = 'withdrawal_statistics' or bool_or(
        is_repeat or (not follows_a_list and coalesce(had_left or told_round < listed_in, false))
    ) over own_table as repeats,
    bool_or(is_restamped) over own_table as restamps,
    meaning = usual and not restamps and (source_table = 'withdrawal_statistics' or not repeats) as is_as_usual,
    case
        when meaning = 'withdrawal' and stated between 1 and listed_in and (follows_a_list or not restamps) then stated
        when follows_a_list or not repeats then listed_in
        when is_seen_to_leave then left_in
        when told_round is not null then told_round
        when meaning = 'bid' and is_sure and stated >= listed_in - 1 then listed_in
    end as known_round
from seen
window own_table as (partition by source_table);

insert into restated
select source_table, source_file, source_row from judged_withdrawals where is_repeat and not is_as_usual;

insert into redated
select
    source_table, source_file, source_row, coalesce(known_round, listed_in) as act_round,
    case
        when meaning = 'bid' and stated < act_round and (is_sure or known_round is not null) then stated
        else (
            select max(placed) from withdrawable as b
            where (b.product_id, b.bidder_id, b.amount) = (w.product_id, w.bidder_id, w.amount) and placed <= act_round
        )
    end
from judged_withdrawals as w
where not (is_repeat or is_as_usual);

insert into recounts
select source_table, source_file, round, count(*) filter (counts), bool_or(round = listed_in)
from (
    select source_table, source_file, listed_in, stored_round as round, false as counts from judged_withdrawals where not is_as_usual
    union all
    select source_table, source_file, listed_in, act_round, true from judged_withdrawals join redated using (source_table, source_file, source_row)
)
group by source_table, source_file, round;

insert into found by name
select
    'decided' as code, min(source_file) as source_file, source_table,
    'repeats earlier withdrawals, so those were left out' || and_others(count(distinct source_file)) as message
from judged_withdrawals
where is_repeat and not is_as_usual
group by source_table
union all by name
select
    'undecided' as code, source_file, source_row, source_table, listed_in as round,
    format('the withdrawal on {} may be of any round up to {}, since such files repeat earlier ones; counted it in that round. ' ||
        'The earlier rounds'' files would tell', product_id, listed_in) as message
from judged_withdrawals
where known_round is null and not (is_repeat or is_as_usual);
