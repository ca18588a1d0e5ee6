-- Every mention of a product.
with licenses as (
    select
        1 as _priority, market, freq_block as block, sub_market, market_desc as market_name, population,
        bid_units as bidding_units, license_name, source_file, source_row
    from raw.market_cross_reference

    union all by name
    select
        2 as _priority, * exclude (source_file, source_row),
        max(source_file) as source_file, arg_max(source_row, (source_file, source_row)) as source_row
    from (
        select
            tracked_market(license_name, major_grouping, minor_grouping) as market, block, market_name, population,
            bidding_units, license_name, source_file, source_row
        from raw.market_information
        union all
        select
            tracked_market(license_name, major_grouping, minor_grouping), block, market_name, population,
            bus, license_name, source_file, source_row
        from raw.high_bids_by_market
    )
    group by all

    union all by name
    select distinct 3 as _priority, *
    from (
        select market, freq_block as block, sub_market from raw.high_bids
        union all select market, freq_block, sub_market from raw.all_bids
        union all select market, freq_block, sub_market from raw.withdrawals
        union all select market, block, null from raw.markets_and_bidders
        union all select market, block, null from raw.withdrawal_statistics
    )
),

blocks as (
    select
        1 as _priority, market_number as market, category as block, market_name, population, bidding_units, supply,
        census_id, source_file, min(source_row) as source_row
    from (
        select market_number, category, market_name, population, bidding_units, supply, census_id, source_file, source_row
        from raw.my_product_status
        union all by name
        select market_number, category, market_name, bidding_units, supply, source_file, source_row from raw.my_bids
        union all by name
        select market_number, category, market_name, supply, source_file, source_row from raw.my_results
    )
    group by all
),

named as (
    select *, 1 as supply from licenses
    union all by name from blocks
),

-- Rule 11: a market list fills in its markets' products, and a market with none is a product itself.
listed as (
    select
        4 as _priority, market_number as market, p.block, p.sub_market, market_name, population,
        case when p.block is null then bidding_units end as bidding_units,
        small_market_indicator as small_market, source_file, source_row
    from raw.market_list
    left join (select distinct market, block, sub_market from named) as p on p.market = market_number
)

select product_key(market, block, sub_market) as product_id, *
from (from named union all by name from listed)
