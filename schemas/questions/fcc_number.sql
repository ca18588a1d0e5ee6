-- Which bidder number is the FCC.
-- evidence: It places no bid, has no eligibility, and holds licenses for nothing or after a withdrawal.
-- otherwise: 0 and 9999 are, and any number that the cross reference calls FCC.
-- reads: high_bids
create temp table active as
select bidder_num, bool_or(bids) and bool_or(not bids) as is_plainly_a_bidder
from (
    select bidder_num, true as bids from raw.all_bids where bid_amt > 0
    union all select bidder_num, false from raw.maximum_eligibility where max_elig > 0
)
group by all;

-- One row per holding of a number that nothing shows to be a bidder's or the FCC's.
create temp table idle_holdings as
select
    bidder_num, market, coalesce(freq_block, '') as block, coalesce(sub_market, 0) as part, bid_amt, min(round) as since,
    coalesce(bid_amt, 0) = 0 or coalesce(bool_and(bid_round = 0), false) as is_free, min(source_file) as source_file
from raw.high_bids
anti join (select bidder_num from active union select bidder_num from fcc_numbers) using (bidder_num)
where bidder_num is not null
group by bidder_num, market, block, part, bid_amt;

create temp table idle_numbers as
-- A standing bid gives way to one that is no higher only by a withdrawal.
with given_up as (
    select market, coalesce(freq_block, '') as block, coalesce(sub_market, 0) as part, round as since, bid_amt as was
    from raw.withdrawals
    union all
    select market, coalesce(freq_block, ''), coalesce(sub_market, 0), round + 1, bid_amt
    from raw.high_bids
    anti join (select bidder_num from fcc_numbers union select bidder_num from idle_holdings where is_free) using (bidder_num)
),
after_withdrawal as (
    select distinct bidder_num, market, block, part, bid_amt, true as is_returned
    from given_up
    join (from idle_holdings where not is_free) using (market, block, part, since)
    where bid_amt <= was
),
lists as (
    select
        exists (from raw.maximum_eligibility where max_elig > 0) as has_eligibility,
        (select list(bidder_num) from raw.bidder_cross_reference) as referenced
)
select
    bidder_num, min(source_file) as source_file, count(*) filter (is_free) as free, count(is_returned) as returned,
    count(*) - free - returned as others,
    coalesce(bool_or(has_eligibility or not list_contains(referenced, bidder_num)), false) as is_unlisted,
    -- Some auctions gave a withdrawn license to the bidder before, whose bid may be in a file that we lack.
    case when free > 0 then is_unlisted or free + returned > others else is_unlisted and others = 0 end as is_fcc
from idle_holdings
left join after_withdrawal using (bidder_num, market, block, part, bid_amt)
cross join lists
group by bidder_num
having free > 0 or (returned > 0 and others = 0);

insert into found by name
select
    case when is_fcc then 'decided' else 'undecided' end as code, source_file, bidder_num::varchar as value,
    format('bidder {} places no bid here, and holds licenses for nothing or after a withdrawal; {}', bidder_num,
        case when is_fcc then 'took it for the FCC'
            else 'took it for a bidder. If it is the FCC, convert the eligibility files too' end) as message
from idle_numbers
union all by name
select
    'decided' as code, (select min(source_file) from raw.all_bids as b where b.bidder_num = active.bidder_num) as source_file,
    bidder_num::varchar as value,
    format('bidder {} is usually the FCC, but here it bids and has eligibility; took it for a bidder', bidder_num) as message
from active
semi join fcc_numbers using (bidder_num)
where is_plainly_a_bidder;

delete from fcc_numbers where bidder_num in (select bidder_num from active where is_plainly_a_bidder);
insert into fcc_numbers select bidder_num from idle_numbers where is_fcc;

-- Reading lets a row with no bid at all pass, whatever its number.
insert into found by name
select
    'missing_value' as code, round, source_file, source_row, 'high_bids' as source_table, 'bid_amt' as "column",
    'the license has a holder, but no amount; took it as unsold' as message
from raw.high_bids
anti join fcc_numbers using (bidder_num)
where bid_amt is null and bidder_num is not null;
