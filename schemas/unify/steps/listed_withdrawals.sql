-- One row per row of a list of withdrawals.
--   listed_in      the round of its file
--   stated         the round that the row gives
--   is_repeat      an earlier file lists it too
--   follows_a_list the list of the round before is known, so one that is no repeat is new
-- reads: withdrawals withdrawal_statistics
create table listed_withdrawals as
with listed as (
    select
        'withdrawals' as source_table, source_file, source_row, round as stored_round, round as listed_in, bid_round as stated,
        product_id, bidder_id, bid_amt as amount
    from staging.withdrawals
    union all
    select
        'withdrawal_statistics', source_file, source_row, round, coalesce(last_round, max(round) over (partition by source_file)),
        round, product_id, bidder_id, gross
    from staging.withdrawal_statistics
    join files on path = source_file
),
lists as (
    select distinct source_table, case when source_table = 'withdrawals' then round else last_round end + 1 as listed_in
    from ledger.parts
    join files on path = source_file
    where not (rows_lost or is_set_aside)
),
earlier as (
    select
        *,
        min(listed_in) over (partition by source_table, product_id, bidder_id, amount, stated) < listed_in as is_copied,
        -- A list may give each row its own round, whatever the round of the withdrawal.
        coalesce(stated = listed_in and bool_or(stated = listed_in) over (
            partition by source_table, product_id, bidder_id, amount order by listed_in range between 1 preceding and 1 preceding
        ), false) as is_restamped
    from listed
)
select
    earlier.*, is_copied or is_restamped as is_repeat, earlier.listed_in <= 2 or lists.listed_in is not null as follows_a_list
from earlier
left join lists using (source_table, listed_in);

-- Whether any row is other than a new withdrawal with the usual round, which leaves nothing to ask.
select bool_or(
    case source_table
        when 'withdrawals' then is_repeat or not (follows_a_list and coalesce(stated < listed_in, true))
        else is_restamped or not (is_repeat or stated = listed_in)
    end
) as odd_withdrawals
from listed_withdrawals;
