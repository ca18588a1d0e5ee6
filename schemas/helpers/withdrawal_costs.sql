-- One row per withdrawal, from the round files or a market analysis, with the payment that the FCC states and the one
-- that the rule gives. A market analysis lists only the withdrawals that were still outstanding, and not their rounds.
with in_workbooks as (
    select auction_id, product_id, withdrawer, withdrawn_amount as amount, payment as stated_payment
    from ledger.holder_rows
    join ledger.stated_terms using (auction_id, source_file, source_row)
    where withdrawer is not null and withdrawn_amount > 0
    qualify dense_rank() over (partition by auction_id order by round desc) = 1
        and row_number() over (partition by auction_id, product_id order by round desc, not is_taken, source_file) = 1
),
-- The withdrawer has the nickname that it has as a holder.
nicknames as (
    select auction_id, high_bidder as withdrawer, min(bidder_id) as bidder_id
    from (from ledger.holder_rows semi join in_workbooks using (auction_id)) as h
    join (select auction_id, product_id, amount as gross, bidder_id from ledger.won) using (auction_id, product_id, gross)
    group by all
    having count(distinct bidder_id) = 1
),
withdrawn as (
    select auction_id, product_id, round, bidder_id, bidder_name, amount, net_amount, stated_payment
    from main.withdrawals
    left join in_workbooks using (auction_id, product_id, amount)

    union all by name
    select
        auction_id, product_id, coalesce(bidder_id, withdrawer) as bidder_id, coalesce(bidder_name, withdrawer) as bidder_name,
        amount, stated_payment
    from in_workbooks
    anti join main.withdrawals using (auction_id, product_id, amount)
    left join nicknames using (auction_id, withdrawer)
    left join main.bidders using (auction_id, bidder_id)
),
sold as (
    select auction_id, product_id, bidder_id, block, amount, net_amount, round(100 * (1 - net_amount / nullif(amount, 0))) as credit
    from ledger.won
    semi join withdrawn using (auction_id)
    anti join (from ledger.endings where not closed) using (auction_id, round)
),
-- A withdrawn bid with no net takes its bidder's credit on that block, or on any where no bidder's credit varies by block.
of_block as (
    select auction_id, bidder_id, coalesce(block, '') as block, min(credit) as credit from sold group by all having min(credit) = max(credit)
),
of_any_block as (
    select auction_id, bidder_id, min(credit) as credit from sold group by auction_id, bidder_id
    qualify bool_and(min(credit) = max(credit)) over (partition by auction_id)
),
priced as (
    select
        w.*, sold.amount as winning_amount, w.amount - sold.amount as gross_shortfall,
        coalesce(w.net_amount, w.amount::double * (1 - coalesce(of_block.credit, of_any_block.credit) / 100)) - sold.net_amount
            as net_shortfall,
        count(*) over (partition by w.auction_id, w.product_id) = 1 as is_the_only_one
    from withdrawn as w
    left join sold using (auction_id, product_id)
    left join of_block
        on of_block.auction_id = w.auction_id and of_block.bidder_id = w.bidder_id and of_block.block = coalesce(sold.block, '')
    left join of_any_block on of_any_block.auction_id = w.auction_id and of_any_block.bidder_id = w.bidder_id
)
select
    *,
    case
        when gross_shortfall <= 0 then 0
        when not is_the_only_one then null
        when net_shortfall is not null then round(greatest(least(gross_shortfall, net_shortfall), 0), 2)
    end as rule_payment
from priced
