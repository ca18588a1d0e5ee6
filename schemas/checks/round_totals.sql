-- The tracking tool's totals for a round equal those computed from the bids. Money may differ by cents.
-- failure: A round's published totals differ from those of its bids.
-- group: smr
-- against: results
with computed as (
    select auction_id, round, 'bids' as target, 'new bids' as total, count(*) as value from bids group by all
    union all select auction_id, round, 'results', 'high bids', count(*) from results group by all
    union all select auction_id, round, 'results', 'gross', sum(amount) from results group by all
    union all select auction_id, round, 'results', 'net', sum(net_amount) from results group by all
    union all select auction_id, round, 'bidder_status', 'waivers', count(waiver_type) from bidder_status group by all
    union all select auction_id, round, 'withdrawals', 'withdrawals', count(*) from withdrawals group by all
),
published as (
    select auction_id, round, 'bids' as target, 'new bids' as total, new_bids as stated, source_file, source_row
    from raw.round_statistics
    union all select auction_id, round, 'results', 'high bids', total_high_bids, source_file, source_row from raw.round_statistics
    union all select auction_id, round, 'results', 'gross', gross_high_bids, source_file, source_row from raw.round_statistics
    union all select auction_id, round, 'results', 'net', net_high_bids, source_file, source_row from raw.round_statistics
    union all
    select auction_id, round, 'bidder_status', 'waivers', waivers, source_file, source_row from raw.miscellaneous_statistics
    union all
    select auction_id, round, 'withdrawals', 'withdrawals', bids_withdrawn, source_file, source_row
    from raw.miscellaneous_statistics
)
select
    auction_id, round, source_file, source_row,
    abs(stated - coalesce(value, 0)) < 1 as ok,
    format('{}: published {}, computed {}', total, stated::double, coalesce(value, 0)::double) as detail
from published
semi join ledger.coverage using (auction_id, round, target)
left join computed using (auction_id, round, target, total)
