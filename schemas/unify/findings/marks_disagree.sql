-- One row per file whose CONSIDERED_BIDS marks other holdings than a table states, unless a withdrawal explains that.
with holdings as not materialized (
    select round, product_id, gross as amount, bidder_id, is_ambiguous, source_file, source_row, true as is_stated
    from staging.round_holders
    where is_held
    union all
    select round, product_id, bid_amount, bidder_id, is_ambiguous, source_file, source_row, false
    from (select distinct round from stated_rounds)
    join staging.considered_bids using (round)
    where is_held
),
-- A digest finds the rounds to look at, without holding all their rows.
suspects as (
    select round
    from (select round, sum(hash(product_id, amount, bidder_id)) as digest from holdings group by round, source_file, is_stated)
    semi join stated_rounds using (round)
    semi join (from ledger.parts where source_table = 'considered_bids' and not rows_lost) using (round)
    group by round
    having count(*) = 1 or count(distinct digest) > 1
),
differing as (
    select
        round, product_id, min(amount) filter (not is_stated) as marked,
        arg_min(source_file, (is_stated, source_file)) as source_file, min(source_file) filter (is_stated) as other_file
    from holdings
    semi join suspects using (round)
    group by round, product_id
    having marked is distinct from min(amount) filter (is_stated) or count(distinct bidder_id) filter (not is_ambiguous) > 1
)
select
    'copies_disagree' as code, min(d.round) as round, source_file, min(other_file) as other_file,
    format('CONSIDERED_BIDS and the table of holders differ on {:,} holdings, first {} in round {}; used the table of holders',
        count(*), arg_min(d.product_id, (d.round, d.product_id)), min(d.round)) as message
from differing as d
anti join staging.withdrawn_bids as w on w.product_id = d.product_id and w.withdrawn_pwb_amount = marked and w.round <= d.round
group by source_file
