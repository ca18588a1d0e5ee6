-- One row per file with net amounts that no bidding credit explains: above the gross, or under a third of it.
-- reads: all_bids high_bids withdrawals license_holders round_holders high_bids_by_market markets_and_bidders results_by_license
with nets as (
    select source_file, source_row, 'net_bid_amt' as "column", bid_amt as gross, net_bid_amt as net from raw.all_bids
    union all select source_file, source_row, 'net_bid_amt', bid_amt, net_bid_amt from raw.withdrawals
    union all select source_file, source_row, 'net_bid_amt', bid_amt, net_bid_amt from staging.high_bids where is_held
    union all select source_file, source_row, 'net', gross, net from staging.license_holders where is_held
    union all select source_file, source_row, 'net', gross, net from staging.round_holders where is_held
    union all select source_file, source_row, 'net', gross, net from staging.high_bids_by_market where is_held
    union all select source_file, source_row, 'net_bid_amount', bid_amount, net_bid_amount from raw.markets_and_bidders
    union all select source_file, source_row, 'net_license_price', gross_license_price, net_license_price from raw.results_by_license
)
select
    'odd_value' as code, source_file, min(source_row) as source_row, "column", plain_number(min(net)) as value,
    format('{} not the gross less a bidding credit: {}', values_are(count(*)),
        first_few(list(distinct plain_number(net) || ' of ' || plain_number(gross)))) as message
from nets
-- Reading has reported negative amounts, and some lists of holders.
anti join (from ledger.read_findings where code = 'odd_amounts') using (source_file)
where gross >= 0 and net >= 0 and (net > gross + 1 or net < gross / 3)
group by source_file, "column"
