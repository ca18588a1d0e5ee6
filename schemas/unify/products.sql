-- Every candidate row for a product. The first query has them all, and its bandwidth is that of bands.toml.
select 9 as _priority, true as _quiet, * exclude (is_makeshift, is_permit, widest_mhz, source_table) from staging.products;

select
    1 as _priority, product_id, market_desc as market_name, unless_permit(population, is_permit) as population,
    bid_units as bidding_units, license_name, source_file, source_row
from staging.market_cross_reference
join staging.products using (product_id);

select
    2 as _priority, product_id, market_name, unless_permit(population, is_permit) as population, bidding_units, license_name,
    arg_max(source_file, round) as source_file, arg_max(source_row, round) as source_row
from (
    select round, product_id, market_name, population, bidding_units, license_name, source_file, source_row
    from staging.market_information
    union all
    select round, product_id, market_name, population, bus as bidding_units, license_name, source_file, source_row
    from staging.high_bids_by_market
)
join staging.products using (product_id)
group by all;

-- A broadcast permit's "size" is a channel.
select
    3 as _priority, true as _quiet, product_id, market_name, license_name,
    unless_permit(population, is_permit) as population,
    case when bidding_units_exact = floor(bidding_units_exact) then try_cast(bidding_units_exact as bigint) end
        as bidding_units,
    case when license_size > 0 and not is_permit
        then try_cast(license_size as decimal(18, 6)) * case when license_size > widest_mhz then 0.001 else mhz_in_size end
    end::double as bandwidth_mhz,
    source_file, source_row
from staging.license_holders
cross join registered
join staging.products using (product_id);

select 4 as _priority, true as _quiet, product_id, min(market_name) as market_name, license_name
from (
    select product_id, market_name, license_name from staging.all_bids where license_name is not null
    union all select product_id, market_name, license_name from staging.considered_bids
    union all select product_id, market_name, license_name from staging.round_holders
    union all select product_id, market_name, license_name from staging.withdrawn_bids
)
group by product_id, license_name;

select 1 as _priority, * exclude (source_row), min(source_row) as source_row
from (
    select product_id, market_name, population, bidding_units, supply, census_id, source_file, source_row
    from staging.my_product_status
    union all by name
    select product_id, market_name, bidding_units, supply, source_file, source_row from staging.my_bids
    union all by name
    select product_id, market_name, supply, source_file, source_row from staging.my_results
)
group by all;

-- A market list fills in its markets' products, and a market with none is a product itself.
select
    5 as _priority, coalesce(p.product_id, market_number) as product_id, coalesce(p.market, market_number) as market,
    coalesce(p.area, market_number) as area, false as is_package, market_name, population,
    case when p.block is null then bidding_units end as bidding_units,
    small_market_indicator as small_market, source_file, source_row
from raw.market_list
left join staging.products as p on upper(p.market) = upper(market_number);
