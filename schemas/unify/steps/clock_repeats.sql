-- The rows that list a clock bidder's holding, or a product's status, again in one file's round. An exact repeat counts once.
-- reads: my_results my_product_status
create temp table clock_repeats as
with listed as not materialized (
    select
        'my_results' as source_table, source_file, source_row, round,
        hash(source_file, round, market_number, category, frn, bidder) as key, hash(processed_demand, posted_price) as facts
    from raw.my_results
    union all
    select
        'my_product_status', source_file, source_row, round,
        hash(source_file, round, market_number, category), hash(aggregate_demand, posted_price)
    from raw.my_product_status
)
select
    *,
    min(source_row) over (partition by key) as first_row,
    source_row > min(source_row) over (partition by key, facts) as is_left_out
from listed
where key in (select key from listed group by key having count(*) > 1)
qualify source_row > first_row;

insert into left_out select source_table, source_file, source_row from clock_repeats where is_left_out;

insert into found by name
select
    'repeated_row' as code, round, source_file, source_row,
    format('repeats row {}; {}', first_row, case when is_left_out then 'counted it once' else 'both were kept' end) as message
from clock_repeats;
