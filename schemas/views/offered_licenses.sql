-- One row per product that a file lists, sold or not, as it stood after the last round that the dataset has.
-- An auction with awards and no rounds has one row per awarded license.
-- order: auction_id, product_id
with clock_state as (
    select auction_id, product_id, supply, least(supply, aggregate_demand) as sold, price
    from ledger.prices
    semi join (select auction_id, max(round) as round from ledger.clock_rounds group by all) using (auction_id, round)
    where supply is not null and aggregate_demand is not null
),
-- No file says which licenses a package has, so any unsold one of its block may have gone with it.
sold_packages as (
    select auction_id, list(known_block) as blocks, count(*) > count(known_block) as of_any_block
    from ledger.won
    semi join (from products where is_package) using (auction_id, product_id)
    join (from ledger.licenses where not is_award) using (auction_id, product_id)
    group by all
),
of_rounds as (
    select
        auction_id, product_id, false as is_award, is_package,
        case when not is_package then coalesce(clock_state.supply, p.supply) end as offered,
        case when format = 'clock' then clock_state.sold when results_round is not null then coalesce(won.licenses, 0) end as sold,
        -- A clock round opens at the price that was posted after the one before.
        case when format = 'clock' then clock_state.price else status.next_price end as next_minimum_bid
    from products as p
    join ledger.scope using (auction_id)
    left join clock_state using (auction_id, product_id)
    left join (select auction_id, product_id, sum(licenses) as licenses from ledger.won group by all) as won using (auction_id, product_id)
    left join (select * rename (round as results_round) from product_status) as status using (auction_id, results_round, product_id)
    where last_round is not null or auction_id not in (select auction_id from awards)
),
listed as (
    from of_rounds
    union all by name
    select auction_id, license as product_id, true as is_award, false as is_package, 1 as offered, 1 as sold
    from awards
    anti join of_rounds using (auction_id)
),
announced as (
    select auction_id, announced as on_offer from ledger.announced semi join ledger.real_auctions using (auction_id)
    where figure = 'licenses_offered'
),
completeness as (
    select
        auction_id,
        case
            when sum(offered) >= on_offer then true
            when bool_or(is_award) then false
            when own_downloads then has_all_markets
            when auction_id in (from ledger.full_lists union select auction_id from raw.market_cross_reference) then true
            when sum(offered) < on_offer then false
        end as all_listed
    from listed
    join ledger.scope using (auction_id)
    left join announced using (auction_id)
    group by auction_id, on_offer, own_downloads, has_all_markets
)
select
    * replace (case when sold > 0 or is_package or (of_any_block or known_block in blocks) is not true then sold end as sold),
    known_block as block
from listed
join completeness using (auction_id)
left join ledger.licenses using (auction_id, product_id, is_award)
left join sold_packages using (auction_id)
