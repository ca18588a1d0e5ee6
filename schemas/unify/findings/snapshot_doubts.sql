-- One row per snapshot whose minimum bids are none, that names only some of its holders, or that splits bidding units.
select
    'not_a_minimum' as code, round, source_file, min(source_row) as source_row, 'min_acceptable_bid' as "column",
    format('{} minimum bids are below the standing bid, so next_price is NULL', count(*)) as message
from staging.license_holders
where is_held and nullif(min_acceptable_bid, 0) < gross
group by round, source_file;

select
    'odd_cell' as code, round, source_file, source_row, 'high_bidder' as "column",
    'the license has a price but no holder, though others have one; kept it as an anonymous holding' as message
from staging.license_holders
where is_held
qualify bidder_id is null and count(bidder_id) over (partition by source_file, round) > 0;

select
    'fractional_units' as code, round, source_file, min(source_row) as source_row, 'bidding_units_exact' as "column",
    format('{} licenses have a fraction of a bidding unit, so products has NULL; raw.license_holders has the figures', count(*))
        as message
from staging.license_holders
where bidding_units_exact <> floor(bidding_units_exact)
group by round, source_file;
