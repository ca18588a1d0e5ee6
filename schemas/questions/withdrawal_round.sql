-- Whether the round that a withdrawal's row gives is that of the bid or of the withdrawal.
-- evidence: The standing bid that it removes, the file that first lists it, and an Access file's count of the round's withdrawals. `bid_round` is that bid's round, or NULL.
-- otherwise: The bid's in a round file, and the withdrawal's in an Access file.
-- requires: odd_withdrawals
create table round_meanings as
with votes as (
    select
        source_table, min(source_file) as source_file,
        case
            when bool_or(placed = stated) then case when stated < listed_in then 'bid' end
            when stated = listed_in or bool_or(last_stood + 1 = stated) then 'withdrawal'
            when stated < listed_in and bool_or(follows_a_list) then 'bid'
        end as vote
    from (from listed_withdrawals where not is_repeat and stated > 0)
    left join withdrawable using (product_id, bidder_id, amount)
    group by source_table, product_id, bidder_id, amount, stated, listed_in
    union all
    select 'withdrawal_statistics', min(s.source_file), case when count(stated) = 0 then 'bid' end
    from (from raw.miscellaneous_statistics where bids_withdrawn > 0) as s
    semi join (from listed_withdrawals where source_table = 'withdrawal_statistics') using (source_file)
    left join (select stated from listed_withdrawals where source_table = 'withdrawal_statistics') on stated = s.round
    group by s.round
)
select
    source_table, min(votes.source_file) as source_file,
    case source_table when 'withdrawals' then 'bid' else 'withdrawal' end as usual,
    count(*) filter (vote = 'bid') - count(*) filter (vote = 'withdrawal') as lead,
    case when lead > 0 then 'bid' when lead < 0 then 'withdrawal' else usual end as meaning
from (select distinct source_table from listed_withdrawals)
left join votes using (source_table)
group by source_table;

insert into found by name
select
    'decided' as code, source_file, source_table,
    format('the round in its rows is that of the {}, and not of the {}; so too in the auction''s other such files', meaning, usual)
        as message
from round_meanings
where meaning <> usual;
