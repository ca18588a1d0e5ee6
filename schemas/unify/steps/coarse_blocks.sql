-- One row per bid or withdrawal whose Block, such as C, stands for several licenses, such as C3, C4 and C5.
-- The standing bids show which it is, if it stood. Rows that are alike in all else are dealt out among those.
-- requires: coarse_blocks
create table coarse_rows as
with given as (
    select 'markets_and_bidders' as source_table, source_file, source_row, round, product_id, bidder_id, bid_amount as amount
    from staging.markets_and_bidders
    union all
    select 'withdrawal_statistics', source_file, source_row, round, product_id, bidder_id, gross from staging.withdrawal_statistics
),
held as (select distinct round, round_of_high_bid, product_id, bidder_id, gross as amount from staging.high_bids_by_market where is_held),
stood as (
    select 'markets_and_bidders' as source_table, round_of_high_bid as round, product_id, bidder_id, amount from held
    union
    select 'withdrawal_statistics', round, product_id, bidder_id, amount
    from (select * replace (round + 1 as round) from held)
    semi join held using (round)
    anti join held using (round, product_id, bidder_id, amount)
),
fitting as (
    select source_table, round, c.product_id, bidder_id, amount, list(stood.product_id order by stood.product_id) as licenses
    from stood
    join staging.coarse_blocks as c on list_contains(choices, stood.product_id)
    group by all
),
dealt as (
    select
        source_table, source_file, source_row, round, choices,
        row_number() over (partition by source_table, source_file, round, product_id, bidder_id, amount order by source_row) as turn,
        case when len(choices) = 1 then choices[1] else licenses[turn] end as placed_id
    from given
    join staging.coarse_blocks using (product_id)
    left join fitting using (source_table, round, product_id, bidder_id, amount)
)
select dealt.*, block as placed_block from dealt left join staging.products on product_id = placed_id;

create or replace view coarse as select *, true as is_coarse from coarse_rows;

-- Where a round file has the round too, it tells the licenses apart.
insert into found by name
select
    'ambiguous_license' as code, source_table, source_file, source_row, round,
    format('could be on {}; its product_id is NULL', array_to_string(choices, ' or ')) as message
from coarse_rows as c
where placed_id is null and not exists (
    from ledger.parts as p
    where p.round = c.round and not damaged
        and p.source_table = case c.source_table when 'markets_and_bidders' then 'all_bids' else 'withdrawals' end
);
