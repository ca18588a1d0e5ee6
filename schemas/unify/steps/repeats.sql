-- The rows that list a license again in one file's round. Of tied holders, the earliest bid counts, as in the FCC's rules.
-- requires: repeats
create temp table repeats as
with ranked as (
    select
        *,
        first_value({'row': source_row, 'bidder': bidder_id, 'amount': amount, 'held': is_held}) over (
            partition by source_table, source_file, round, product_id
            order by $rank_repeated_holdings
        ) as first
    from standing_bids
    semi join (from ledger.parts where has_repeats is not false) using (source_table, source_file, round)
)
select
    *,
    case
        when is_held and amount = first.amount and bidder_id <> first.bidder then 'tied_holders'
        when lists_once and first.held and (not is_held or amount <> first.amount) then 'shared_product_id'
        else 'repeated_row'
    end as code,
    lists_once or amount is not distinct from first.amount as is_left_out
from ranked
where source_row <> first.row;

-- The views under `staging` then leave these out.
insert into left_out select source_table, source_file, source_row from repeats where is_left_out;

insert into found by name
select
    code, round, source_table, source_file, source_row, product_id as value,
    case
        when code = 'tied_holders' then format('{} is held by bidders {} and {} at one amount; counted it once, for {}',
            product_id, first.bidder, bidder_id, first.bidder)
        when code = 'shared_product_id' then format('is {} too, like row {}, with another amount; left it out',
            product_id, first.row)
        else format('repeats row {}; {}', first.row, case when is_left_out then 'counted it once' else 'both were kept' end)
    end as message
from repeats;
