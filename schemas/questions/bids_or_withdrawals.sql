-- Whether a file with no header and an unknown name has bids or withdrawals.
-- evidence: Bids become high bids; withdrawals were high bids. Files whose names differ only in the round are of one table.
-- otherwise: It is kept as text, with a warning.
-- skip_unless: open_files
create temp table table_votes as
with listed as (
    select source_file, p.round, market, coalesce(freq_block, '') as block, bidder_num, bid_amt as amount
    from (select * exclude (round) from round_rows)
    join (from placements where table_is_open) as p using (source_file, stored_table)
),
held as (
    select coalesce(p.round, h.round) as round, market, coalesce(freq_block, '') as block, bidder_num, bid_amt as amount
    from raw.high_bids as h
    left join (from placements where stored_table = 'high_bids') as p using (source_file)
    union all
    select round, unnest([minor_grouping, major_grouping]), coalesce(block, ''), null, gross from raw.high_bids_by_market
),
compared as (
    select
        l.source_file,
        bool_or(h.amount = l.amount and coalesce(h.bidder_num = l.bidder_num, true)) filter (h.round = l.round) as stands,
        bool_or(h.amount = l.amount and coalesce(h.bidder_num = l.bidder_num, true)) filter (h.round < l.round) as stood,
        coalesce(max(h.amount) filter (h.round = l.round), 0) < l.amount as beats_the_high_bid
    from listed as l
    semi join (select distinct round from held) as rounds on rounds.round = l.round
    join held as h on h.market = l.market and h.block = l.block and h.round between l.round - 1 and l.round
    group by l.source_file, l.market, l.block, l.bidder_num, l.amount
),
votes as (
    select source_file, sum(case when stands then 1 when stood or beats_the_high_bid then -1 else 0 end) as for_bids
    from compared
    group by all
),
families as (
    select
        source_file, shape, for_bids,
        -- Other digits may tell the kinds of file apart, as in R012_1 and R012_2.
        list_filter(digits, lambda run: len(digits) > 1 and try_cast(run as integer) not in (coalesce(round, -1), auction))
            as other_digits
    from (from placements where table_is_open)
    join named_files using (source_file)
    left join votes using (source_file)
    cross join (select abs(min(auction_id)) as auction from files)
)
select source_file, shape, coalesce(sum(for_bids) over (partition by shape, other_digits), 0) as for_bids from families;

update placements as p
set
    source_table = case when for_bids > 0 then 'all_bids' else 'withdrawals' end,
    table_is_known = for_bids <> 0,
    round = case when for_bids <> 0 then round end
from table_votes as v
where p.source_file = v.source_file;

insert into found by name
select
    'decided' as code, min(source_file) as source_file,
    case when min(for_bids) > 0 then 'was read as bids, since its rows become high bids'
        else 'was read as withdrawals, since its rows were high bids' end || and_others(count(*)) as message
from table_votes
where for_bids <> 0
group by shape, for_bids > 0
union all by name
select
    'unknown_table' as code, source_file, 'all_bids' as source_table,
    'has no header, and no high bids show whether it has bids or withdrawals; kept it as text' as message
from table_votes
where for_bids = 0;
