-- One row per row of license_prices, with the terms on which it was sold.
-- order: auction_id, product_id, bidder_id
with prices as (select auction_id, product_id, bidder_id, block, gross, credit_pct from license_prices),
-- An amount at which the FCC held the license was no bid. Auction 66's file repeats the winning bid as the previous one.
listed as (
    select
        *,
        prev_high_bidder is not distinct from unless_fcc(prev_high_bidder) and (
            round_of_prev_high_bid = round_of_high_bid
            and (coalesce(prev_gross, 0) = 0 or (prev_gross = gross and prev_high_bidder = high_bidder))
        ) is not true as had_a_bid
    from ledger.holder_rows
),
-- Of the copies that have the winning bid, the one that was taken speaks first.
stated as (
    select
        auction_id, product_id,
        arg_min(set_aside, (not is_taken, source_file)) as set_aside,
        arg_min(designated_entity, (not is_taken, source_file)) as is_marked,
        arg_min(nullif(prev_gross, 0), (not is_taken, source_file)) filter (had_a_bid) as previous_bid,
        arg_min(prev_high_bidder, (not is_taken, source_file)) filter (had_a_bid) as previous_bidder_name
    from listed
    semi join prices using (auction_id, product_id, gross)
    left join ledger.stated_terms using (auction_id, source_file, source_row)
    group by all
),
-- Round files show the same by what stood before the round of the winning bid.
displaced as (
    select w.auction_id, w.product_id, min(r.amount) as previous_bid, min(r.bidder_name) as previous_bidder_name
    from ledger.won as w
    join results as r on r.auction_id = w.auction_id and r.product_id = w.product_id and r.round = w.bid_round - 1
    group by all
),
awarded as (
    select auction_id, license as product_id, min(category) as category, min(block_interim) as interim_block
    from raw.results_by_license
    group by all
),
registered as (from ledger.set_asides semi join (from auctions where not is_mock) using (auction_id))
select
    p.auction_id, p.product_id, p.bidder_id, interim_block, sold_again_in,
    coalesce(stated.set_aside, of_product.set_aside, of_block.set_aside) as is_set_aside,
    is_set_aside as set_aside,
    -- Only such a firm could win a set-aside. A net can be a dollar off its gross, and a credit need not apply to every license.
    case
        when is_set_aside then true
        else coalesce(is_marked, case when bidding_credit_pct > 0 then true else coalesce(credit_pct >= 1, bidding_credit_pct > 0) end)
    end as designated_entity,
    case when awarded.product_id is not null then awarded.category when format = 'clock' then p.block end as category,
    coalesce(stated.previous_bid, displaced.previous_bid) as previous_bid,
    coalesce(stated.previous_bidder_name, displaced.previous_bidder_name) as previous_bidder_name
from prices as p
join auctions using (auction_id)
left join bidders using (auction_id, bidder_id)
left join stated using (auction_id, product_id)
left join displaced using (auction_id, product_id)
left join awarded using (auction_id, product_id)
left join ledger.resales using (auction_id, product_id)
left join registered as of_product on of_product.auction_id = p.auction_id and of_product.name = p.product_id
left join registered as of_block on of_block.auction_id = p.auction_id and of_block.name = p.block
