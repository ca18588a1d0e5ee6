-- One row per file with products that no other file has, though another file should list them.
-- reads: all_bids high_bids withdrawals my_bids my_results
-- skip_unless: several_parts
with mentions as not materialized (
    -- `since` is the round from which the high bids must list the license.
    select product_id, source_file, source_row, round, round as since, 'all_bids' as source_table, null as bidder_id from staging.all_bids
    union all select product_id, source_file, source_row, round, null, 'withdrawals', null from staging.withdrawals
    union all select product_id, source_file, source_row, round, nullif(bid_round, 0), 'high_bids', null from staging.high_bids
    union all select product_id, source_file, source_row, round, null, 'other', null from staging.high_bids_by_market
    union all select product_id, source_file, source_row, round, null, 'other', null from staging.my_product_status
    union all
    select product_id, source_file, source_row, round, case when prev_round_processed_demand > 0 and quantity > 0 then round end, 'my_bids', bidder_id
    from staging.my_bids
    union all
    select product_id, source_file, source_row, round, case when processed_demand > 0 then round end, 'my_results', bidder_id
    from staging.my_results
),
-- The last two lists of high bids nearly always have every product, and the other files need then not be read.
doubtful as materialized (
    select product_id from staging.products
    except
    select product_id from staging.high_bids
    where round >= (select max(round) - 1 from ledger.parts where source_table = 'high_bids')
    group by product_id
    having min(source_file) <> max(source_file)
),
lone as (
    select
        product_id, min(source_file) as source_file, min(source_row) as source_row, min(since) as since,
        min(source_table) as source_table, min(bidder_id) as bidder_id
    from mentions
    semi join doubtful using (product_id)
    group by product_id
    having min(source_file) = max(source_file) and min(since) is not null
),
lists as (
    select source_file as other_file, source_table as other_table, round, owner
    from ledger.parts
    join files on path = source_file
    where parts.rows_kept > 0 and not (damaged or is_set_aside or is_a_part or provisional)
),
missed as (
    from lone
    join lists on other_file <> source_file and case other_table
        when 'high_bids' then source_table in ('all_bids', 'high_bids') and round >= since
        when 'all_bids' then source_table = 'high_bids' and round = since
        else round = since and owner = bidder_id and [source_table, other_table] in (['my_bids', 'my_results'], ['my_results', 'my_bids'])
    end
    -- Where a file's keys have a warning already, that explains what it lacks and what it has.
    where not exists (
        from (select source_file, code from ledger.read_findings union all select source_file, code from found) as said
        where said.code in ('odd_value', 'hollow', 'unmatched_product') and said.source_file in (lone.source_file, other_file)
    )
),
-- A file that has such products itself is no evidence against another, unless there is no better.
evidence as (
    from missed
    qualify other_file not in (select source_file from missed) or bool_and(other_file in (select source_file from missed)) over ()
)
select
    'unmatched_product' as code, source_file, min(source_row) as source_row, min(product_id) as value, min(other_file) as other_file,
    format('{} in no other file, not even in {}: {}',
        replace(values_are(count(distinct product_id)), 'value', 'product'), min(other_file), first_few(list(distinct product_id))) as message
from evidence
group by source_file
