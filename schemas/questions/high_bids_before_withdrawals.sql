-- Whether a list of high bids of 1994 to 1997 is from before the round's withdrawals.
-- evidence: It came with the round's bids, its name says so, or it still has a bid that was withdrawn in the round. A list from after them is then taken. With none, the withdrawn licenses have no holder.
-- otherwise: It is from after them.
-- reads: high_bids
-- skip_unless: edition_of_1994
create table still_listed as
select h.source_file, h.source_row, round
from raw.high_bids as h
semi join (from high_bid_lists where is_of_1994 or is_early) using (source_file, round)
join raw.withdrawals as w using (round, market, bid_amt)
where h.freq_block is not distinct from w.freq_block
    and coalesce(h.bidder_num = w.bidder_num, h.fcc_acct = w.fcc_acct, h.bidder_name = w.bidder_name, false);

create table early_lists as
with lists as (
    select source_file, round, damaged, is_early or (source_file, round) in (select (source_file, round) from still_listed) as is_early
    from high_bid_lists
)
select source_file, round, round in (select round from lists where not is_early and not damaged) as is_outdated
from lists
where is_early;

update ledger.parts set is_set_aside = true
where source_table = 'high_bids' and (source_file, round) in (select (source_file, round) from early_lists where is_outdated);

-- Without its withdrawals, a round's early list can only be taken as it is. The next round may show that it was wrong.
insert into found by name
with unmended as (
    select source_file, round from early_lists
    where not is_outdated and round not in (select round from ledger.parts where source_table = 'withdrawals' and not rows_lost)
),
held as (
    select source_file, round, market, coalesce(freq_block, '') as block, bid_amt
    from raw.high_bids
    where bid_amt > 0 and names_a_bidder(bidder_num, bidder_name)
),
lost as (
    select distinct h.source_file, h.round
    from held as h
    semi join unmended using (source_file, round)
    semi join (select round - 1 as round from high_bid_lists) using (round)
    anti join held as later
        on later.round = h.round + 1 and later.market = h.market and later.block = h.block and later.bid_amt >= h.bid_amt
)
select
    case when exists (from lost) then 'undecided' else 'decided' end as code, 'high_bids' as source_table,
    coalesce((select arg_min(source_file, round) from lost), min(source_file)) as source_file,
    'has the high bids from before the withdrawals, and no file lists those, so results may have a bid that was withdrawn. '
        || 'Convert the W files too' || and_others(count(distinct source_file)) as message
from unmended
having count(distinct round) > 1 or exists (from lost);

select count(*) > 0 as early_lists from early_lists;
