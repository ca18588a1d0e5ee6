-- One row per bid, with what it had to beat and what came of it. A column is NULL where its round's file is missing.
-- order: auction_id, round, source_file, source_row
with held as (
    select auction_id, round, product_id, bidder_id, max(amount) as amount, max(quantity) as quantity
    from results
    where quantity > 0
    group by all
),
smr_holders as (
    select auction_id, round + 1 as round, product_id, min(bidder_id) as id, min(bidder_name) as name
    from results
    semi join (from auctions where format = 'smr') using (auction_id)
    group by all
),
earlier as (
    select auction_id, round + 1 as round, product_id, max(price) as price, max(next_price) as next_price
    from product_status
    group by all
),
known as (
    select c.*, s.round is not null as is_short
    from (from ledger.bidder_coverage where target = 'results') as c
    left join ledger.short_results as s using (auction_id, round, bidder_id)
),
-- An anonymous bid is known by its selection number.
drawn as (
    select auction_id, round, product_id, list(random_num) as numbers
    from results
    semi join (from ledger.coverage where target = 'results') using (auction_id, round)
    where random_num is not null
    group by all
),
facts as (
    select
        b.*, format,
        case format when 'smr' then e.next_price else coalesce(b.opening_price, e.price) end as minimum_bid,
        coalesce(e.price, case when b.round > 1 then b.opening_price end) as previous_amount
    from bids as b
    join auctions using (auction_id)
    left join earlier as e using (auction_id, round, product_id)
)
select
    f.*,
    f.amount - minimum_bid as jump,
    100 * (f.amount - minimum_bid) / nullif(minimum_bid, 0) as jump_pct,
    holder.id as previous_holder_id,
    holder.name as previous_holder_name,
    case when f.bidder_id is not null and (f.round <= 1 or knew.round is not null)
        then before.bidder_id is not null and f.quantity >= before.quantity and f.amount > before.amount end as raised_own_bid,
    coalesce(
        list_contains(drawn.numbers, f.random_num),
        case when (format = 'clock' and after.bidder_id is not null) or not knows.is_short
            then after.bidder_id is not null and (format = 'clock' or after.amount = f.amount) end
    ) as took_lead,
    floor(f.amount)::bigint % 1000 as last_three_digits,
    try_cast(regexp_extract(market, '\d+$') as integer) as market_num
from facts as f
left join smr_holders as holder using (auction_id, round, product_id)
left join drawn using (auction_id, round, product_id)
left join held as after using (auction_id, round, product_id, bidder_id)
left join (select * replace (round + 1 as round) from held) as before using (auction_id, round, product_id, bidder_id)
left join known as knows using (auction_id, round, bidder_id)
left join (select * replace (round + 1 as round) from known) as knew using (auction_id, round, bidder_id)
