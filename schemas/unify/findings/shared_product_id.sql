-- One row per license whose market, block and sub-market join to the id of another, and that has no name to go by.
-- skip_unless: makeshift_ids
select
    'shared_product_id' as code, source_table, product_id as value,
    (select min(source_file) from ledger.parts as p where p.source_table = products.source_table) as source_file,
    format('market {}, block {} and sub-market {} join to the id of another license; called it {}',
        market, coalesce(block, 'none'), coalesce(sub_market, 0), product_id) as message
from staging.products
where is_makeshift;
