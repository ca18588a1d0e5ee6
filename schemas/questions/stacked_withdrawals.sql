-- Which round a withdrawal is of, where withdrawals were stacked with nothing to say which file each came from.
-- evidence: The round in which its bid leaves the high bids.
-- otherwise: The round that its row gives, with a warning if no list of high bids has that round.
-- reads: maximum_eligibility withdrawals
-- skip_unless: open_rounds
create temp table stacked_withdrawals as
with stacked as (
    select source_file, source_row, bid_round, market, coalesce(freq_block, '') as block, bid_amt
    from raw.withdrawals
    semi join (from ledger.read_findings where code = 'round_from_rows') using (source_file)
),
-- Of each round, the lists from after its withdrawals count where there are any.
lists as (
    select source_file, round, is_early from high_bid_lists qualify is_early = min(is_early) over (partition by round)
),
last_stood as (
    select stacked.source_file, stacked.source_row, max(h.round + (not is_early)::integer) as left_in
    from (from raw.high_bids join lists using (source_file, round) where names_a_bidder(bidder_num, bidder_name)) as h
    join stacked on h.market = stacked.market and coalesce(h.freq_block, '') = stacked.block and h.bid_amt = stacked.bid_amt
    group by all
)
select
    source_file, source_row,
    case when left_in in (select round from lists) then greatest(left_in, bid_round) else bid_round end as new_round,
    coalesce(left_in, bid_round) in (select round from lists) as is_borne_out
from stacked
left join last_stood using (source_file, source_row);

insert into new_rounds select 'withdrawals', source_file, source_row, new_round from stacked_withdrawals;

insert into found by name
select
    'undecided' as code, source_file, min(source_row) as source_row, 'withdrawals' as source_table,
    format('nothing shows whether {:,} of its rows give the round of the withdrawal or of the bid; took it for that of the '
        || 'withdrawal. The high bids, or a column file_round, would tell', count(*)) as message
from stacked_withdrawals
where not is_borne_out
group by source_file;
