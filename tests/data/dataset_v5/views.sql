-- Written by fcc-rounds 0.5.0. It defines every table and view of this dataset, for DuckDB 1.5 or later.
-- Run it in the dataset's folder, or after: set file_search_path = 'that folder';
-- The next conversion writes it anew, so keep your own SQL in another file.

create schema if not exists raw; create schema if not exists ledger; create schema if not exists unmapped;

create or replace table ledger.raw_tables as from read_parquet(['reference/raw_tables.parquet'], hive_partitioning = false);

create or replace table ledger.registry as from read_parquet(['reference/registry.parquet'], hive_partitioning = false);

create or replace table ledger.announced as from read_parquet(['reference/announced.parquet'], hive_partitioning = false);

create or replace table ledger.unexplained as from read_parquet(['reference/unexplained.parquet'], hive_partitioning = false);

create or replace table ledger.caveats as from read_parquet(['reference/caveats.parquet'], hive_partitioning = false);

create or replace table ledger.special_products as from read_parquet(['reference/special_products.parquet'], hive_partitioning = false);

create or replace table ledger.bands as from read_parquet(['reference/bands.parquet'], hive_partitioning = false);

create or replace table ledger.block_edges as from read_parquet(['reference/block_edges.parquet'], hive_partitioning = false);

create or replace table ledger.usual_blocks as from read_parquet(['reference/usual_blocks.parquet'], hive_partitioning = false);

create or replace table ledger.set_asides as from read_parquet(['reference/set_asides.parquet'], hive_partitioning = false);

create or replace table ledger.terms as from read_parquet(['reference/terms.parquet'], hive_partitioning = false);

create or replace table ledger.censuses as from read_parquet(['reference/censuses.parquet'], hive_partitioning = false);

create or replace table ledger.populations as from read_parquet(['reference/populations.parquet'], hive_partitioning = false);

create or replace table ledger.samples as from read_parquet(['reference/samples.parquet'], hive_partitioning = false);

create or replace table ledger.firm_links as from read_parquet(['reference/firm_links.parquet'], hive_partitioning = false);

create or replace table ledger.stray_files as from read_parquet(['reference/stray_files.parquet'], hive_partitioning = false);

create or replace view unmapped.auction_20_odd as from read_parquet(['unmapped/auction_20_odd/auction_20.parquet'], hive_partitioning = false);

create or replace view bids as from read_parquet(['bids/auction_20.parquet'], hive_partitioning = false);

create or replace view results as from read_parquet(['results/auction_20.parquet'], hive_partitioning = false);

create or replace view withdrawals as from read_parquet(['withdrawals/auction_20.parquet'], hive_partitioning = false);

create or replace view product_status as from read_parquet(['product_status/auction_20.parquet'], hive_partitioning = false);

create or replace view bidder_status as from read_parquet(['bidder_status/auction_20.parquet'], hive_partitioning = false);

create or replace view rounds as from read_parquet(['rounds/auction_20.parquet'], hive_partitioning = false);

create or replace view bidders as from read_parquet(['bidders/auction_20.parquet'], hive_partitioning = false);

create or replace view products as from read_parquet(['products/auction_20.parquet'], hive_partitioning = false);

create or replace view bidder_markets as from read_parquet(['bidder_markets/auction_20.parquet'], hive_partitioning = false);

create or replace view awards as from read_parquet(['awards/auction_20.parquet'], hive_partitioning = false);

create or replace view stations as from read_parquet(['stations/no_auction.parquet'], hive_partitioning = false);

create or replace view reverse_rounds as from read_parquet(['reverse_rounds/no_auction.parquet'], hive_partitioning = false);

create or replace view reverse_bids as from read_parquet(['reverse_bids/no_auction.parquet'], hive_partitioning = false);

create or replace view reverse_awards as from read_parquet(['reverse_awards/no_auction.parquet'], hive_partitioning = false);

create or replace view counties as from read_parquet(['counties/no_auction.parquet'], hive_partitioning = false);

create or replace view area_counties as from read_parquet(['area_counties/no_auction.parquet'], hive_partitioning = false);

create or replace table auctions as select a.auction_id, format, is_mock, first_round, last_round, r.* exclude (auction_id) from (from read_parquet(['auctions/auction_20.parquet'], hive_partitioning = false)) as a left join ledger.registry as r on r.auction_id = a.auction_id and not is_mock order by a.auction_id;

create or replace view unmapped_tables as from read_parquet(['unmapped_tables/auction_20.parquet'], hive_partitioning = false);

create or replace view files as from read_parquet(['files/auction_20.parquet'], hive_partitioning = false);

create or replace view findings as from read_parquet(['findings/auction_20.parquet'], hive_partitioning = false);

create or replace view raw.all_bids as from read_parquet(['raw/all_bids/auction_20.parquet'], hive_partitioning = false);

create or replace view raw.high_bids as from read_parquet(['raw/high_bids/auction_20.parquet'], hive_partitioning = false);

create or replace view raw.maximum_eligibility as from read_parquet(['raw/maximum_eligibility/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.withdrawals as from read_parquet(['raw/withdrawals/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.minimum_bids as from read_parquet(['raw/minimum_bids/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.bidder_cross_reference as from read_parquet(['raw/bidder_cross_reference/auction_20.parquet'], hive_partitioning = false);

create or replace view raw.market_cross_reference as from read_parquet(['raw/market_cross_reference/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.high_bids_by_market as from read_parquet(['raw/high_bids_by_market/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.market_information as from read_parquet(['raw/market_information/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.withdrawal_statistics as from read_parquet(['raw/withdrawal_statistics/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.increment_statistics as from read_parquet(['raw/increment_statistics/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.markets_and_bidders as from read_parquet(['raw/markets_and_bidders/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.miscellaneous_statistics as from read_parquet(['raw/miscellaneous_statistics/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.waiver_statistics as from read_parquet(['raw/waiver_statistics/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.activity_of_bidders as from read_parquet(['raw/activity_of_bidders/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.eligibility_of_bidders as from read_parquet(['raw/eligibility_of_bidders/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.bidders_who_reduced as from read_parquet(['raw/bidders_who_reduced/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.reduction_statistics as from read_parquet(['raw/reduction_statistics/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.round_statistics as from read_parquet(['raw/round_statistics/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.license_holders as from read_parquet(['raw/license_holders/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.considered_bids as from read_parquet(['raw/considered_bids/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.round_holders as from read_parquet(['raw/round_holders/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.withdrawn_bids as from read_parquet(['raw/withdrawn_bids/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.my_bidder_markets as from read_parquet(['raw/my_bidder_markets/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.bid_upload as from read_parquet(['raw/bid_upload/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.sample_bids as from read_parquet(['raw/sample_bids/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.my_bids as from read_parquet(['raw/my_bids/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.my_results as from read_parquet(['raw/my_results/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.my_product_status as from read_parquet(['raw/my_product_status/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.my_bidder_status as from read_parquet(['raw/my_bidder_status/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.market_list as from read_parquet(['raw/market_list/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.results_by_license as from read_parquet(['raw/results_by_license/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.reverse_stations as from read_parquet(['raw/reverse_stations/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.reverse_summary as from read_parquet(['raw/reverse_summary/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.reverse_statistics as from read_parquet(['raw/reverse_statistics/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.reverse_station_bids as from read_parquet(['raw/reverse_station_bids/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.reverse_winning_bids as from read_parquet(['raw/reverse_winning_bids/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.county_list as from read_parquet(['raw/county_list/no_auction.parquet'], hive_partitioning = false);

create or replace view raw.unmapped_rows as from read_parquet(['raw/unmapped_rows/auction_20.parquet'], hive_partitioning = false);

create or replace view ledger.parts as from read_parquet(['ledger/parts/auction_20.parquet'], hive_partitioning = false);

create or replace view ledger.read_findings as from read_parquet(['ledger/read_findings/auction_20.parquet'], hive_partitioning = false);

create or replace view ledger.layouts as from read_parquet(['ledger/layouts/no_auction.parquet'], hive_partitioning = false);

-- An amount as it reads in a message: $8,389 or $5,812.30.
create or replace macro main.usd(amount) as '$' || regexp_replace(format('{:,.2f}', amount::double), '\.00$', '');

-- Whether one of some bids could be this bidder's. An anonymous bid could be anyone's.
create or replace macro main.is_by(bidders, anonymous, bidder) as
    bidders is not null and (anonymous or bidder is null or list_contains(bidders, bidder));

-- Whether a file is named as a clock bidder's own downloads are: my_bids, my_results.
create or replace macro main.is_named_my(source_file) as regexp_matches(source_file, '(?i)(^|[^a-z])my[^/a-z][^/]*$');

-- Whether two populations are those of one place. Files round some.
create or replace macro main.same_people(one, other) as abs(one - other) <= 0.01 * other;

-- Whether a market's name says that the license covers only a part of it.
create or replace macro main.names_a_part(name) as regexp_matches(name, '(?i)\bpartial\b|\bpartition|\bunencumb|\bunserved\b|\(part\b');

-- The part of an amount that falls between two running shares of it, so that the parts add up exactly.
create or replace macro main.up_to(amount, share, places) as
    case when share = 1 then amount else round(amount::double * share, places)::decimal(18, 4) end;
create or replace macro main.part_of(amount, before, after, places) as main.up_to(amount, after, places) - main.up_to(amount, before, places);

-- A name, unless it stands for the FCC. The pattern is that of identity.toml.
create or replace macro main.unless_fcc(name) as case when not regexp_matches(lower(name), '^(f\.?c\.?c\.?|fcc[ -]?(held|owned)|federal communications commission|0)\**$') then name end;

-- The text of a JSON string. A control character becomes a space.
create or replace macro main.unescaped(text) as
    replace(regexp_replace(regexp_replace(replace(text, '\\', chr(1)), '\\([nrtbf]|u00[01].)', ' ', 'g'), '\\(.)', '\1', 'g'), chr(1), '\');

create or replace view ledger.bandwidths as
-- One row per auction, service and block whose bandwidth a source gives. No service, or no block, stands for any.
select auction_id, service, block, mhz, source from ledger.bands where mhz is not null
;

create or replace view areas as
select ("area")::VARCHAR as "area", ("kind")::VARCHAR as "kind", ("census")::INTEGER as "census", ("population")::BIGINT as "population" from (
-- One row per license area and census, from the figures that come with the program.
-- order: area, census
select area, left(area, 3) as kind, census::integer as census, population
from (unpivot (from ledger.populations) on "1990", "2000", "2010" into name census value population)

) order by area, census;

create or replace view ledger.sources as
-- The name that ledger.raw_tables had up to release 0.4.
select * rename (no_substitute as no_twin) from ledger.raw_tables
;

create or replace table ledger.coverage as
-- One row per auction, round and unified table for which some file was read with no row lost.
-- It tells a round in which nothing happened from a round whose file is missing. `named` says that it names its bidders.
-- size: small
select auction_id, round, target, bool_or(named) as named
from (
    select auction_id, round, target, not coalesce(bool_or(anonymous), false) as named
    from (
        select auction_id, round, source_file, unnest(feeds) as target, rows_lost, anonymous
        from ledger.parts
        join ledger.raw_tables on name = source_table
        anti join (from main.findings where code = 'shared_product_id') using (source_file, round)
        where round is not null and not partial
    )
    group by auction_id, round, target, source_file
    having not bool_or(rows_lost)
)
group by all
;

create or replace view ledger.full_lists as
-- One row per auction with a file that lists even the products that nobody bid on. Other files list only those that drew a bid.
select auction_id from raw.market_information
union select auction_id from raw.license_holders where coalesce(gross, 0) = 0 and coalesce(round_of_high_bid, 0) = 0
union select auction_id from raw.round_holders where coalesce(gross, 0) = 0
union select auction_id from raw.high_bids where coalesce(bidder_num, 0) = 0 and coalesce(bid_amt, 0) = 0
union select auction_id from raw.my_product_status
;

create or replace table ledger.round_sources as
-- One row per auction and round: what kind of files tell of it.
-- A snapshot promises nothing more. Only the dbf era's files would show a withdrawal or a waiver.
-- size: small
select
    p.auction_id, round,
    bool_and(s.snapshot) as only_snapshot,
    bool_or(not s.snapshot and f.format is distinct from 'xml') as shows_moves
from ledger.parts as p
join ledger.raw_tables as s on s.name = source_table
join main.files as f on f.path = source_file
where round is not null and feeds <> [] and not cumulative and status <> 'failed'
group by all
;

create or replace table ledger.simulated as
-- One row per auction that has rows of the simulated samples, which are known by their digests in samples.csv.
-- size: small
select distinct p.auction_id
from ledger.parts as p
join main.files as f on f.path = p.source_file
semi join ledger.samples on f.sha256[:16] = digest
where p.rows_kept > 0 and p.auction_id is not null
;

create or replace view waiver_report as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("waiver_type")::VARCHAR as "waiver_type", ("waivers_remaining")::BIGINT as "waivers_remaining" from (
-- One row per activity-rule waiver used.
-- order: auction_id, round, bidder_id
from bidder_status where waiver_type is not null

) order by auction_id, round, bidder_id;

create or replace view ledger.bidder_coverage as
-- One row per auction, round, unified table and bidder whose rows there are all known.
-- A clock bidder's file speaks only for that bidder, and its status can show that it had nothing to list.
with whole as (
    select distinct p.auction_id, round, unnest(feeds) as target, case when s.format = 'smr' then '*' else f.owner end as owner
    from ledger.parts as p
    join ledger.raw_tables as s on s.name = source_table
    join main.files as f on f.path = source_file
    where round is not null and not rows_lost and not partial and anonymous is not true
)
select auction_id, round, target, bidder_id from whole join main.bidders using (auction_id) where owner = '*'
union select auction_id, round, target, owner from whole where owner <> '*'
union select auction_id, round, 'bids', bidder_id from main.bidder_status where eligibility = 0
union select auction_id, round, 'results', bidder_id from main.bidder_status where commitment = 0
-- An empty file of results names no bidder, but the next round's bids then give its holdings.
union (
    select auction_id, round - 1, 'results', owner from whole where target = 'bids' and owner <> '*'
    intersect select auction_id, round, 'results', bidder_id from main.results semi join (from whole where owner is null) using (auction_id, round)
)
;

create or replace view ledger.net_bids as
-- One row per SMR bid, holding or withdrawal with a net amount, and its bidder's credit.
select a.*, bidding_credit_pct::double as credit, (100 - 100 * net_amount / nullif(amount, 0))::double as credit_taken
from (
    select auction_id, round, product_id, bidder_id, amount, net_amount, source_file, source_row from main.bids
    union all select auction_id, round, product_id, bidder_id, amount, net_amount, source_file, source_row from main.results
    union all select auction_id, round, product_id, bidder_id, amount, net_amount, source_file, source_row from main.withdrawals
) as a
join main.bidders using (auction_id, bidder_id)
where net_amount is not null
;

create or replace view ledger.holder_rows as
-- One row per row of a list of holders, with its product. `is_taken` says that the unified tables have this copy of it.
with listed as (from raw.license_holders),
found as (
    select auction_id, source_file, source_row, product_id, true as is_taken
    from main.product_status
    semi join listed using (auction_id, source_file, source_row)

    -- Another copy is known by the license's name, or in a market analysis by its area's number and its block.
    union all
    select auction_id, source_file, source_row, min(product_id), false
    from listed
    join (select auction_id, product_id, license_name from main.products) using (auction_id, license_name)
    group by auction_id, source_file, source_row
    having count(*) = 1

    union all
    select l.auction_id, source_file, source_row, min(product_id), false
    from (from listed where license_name is null) as l
    join main.products as p
        on p.auction_id = l.auction_id and coalesce(p.block, '') = coalesce(l.block, '')
        and try_cast(right(p.area, 3) as integer) = try_cast(regexp_extract(coalesce(l.market, bta, cma, ea, area_number), '\d+$') as integer)
    group by l.auction_id, source_file, source_row
    having count(*) = 1
)
select listed.*, product_id, is_taken
from (select distinct on (auction_id, source_file, source_row) * from found order by is_taken desc)
join listed using (auction_id, source_file, source_row)
;

create or replace view ledger.stated_terms as
-- One row per row of a list of holders that has a column of `terms` in words.toml. Its marks are read as yes or no.
-- `extra` is taken apart by a pattern, since DuckDB for R comes without the JSON extension.
with pairs as (
    select
        auction_id, source_file, source_row,
        unnest(regexp_extract_all(extra, '"(?:[^"\\]|\\.)*": (?:"(?:[^"\\]|\\.)*"|null)')) as pair
    from raw.license_holders
    where extra is not null
),
cells as (
    select
        auction_id, source_file, source_row,
        main.unescaped(regexp_extract(pair, '^"((?:[^"\\]|\\.)*)"', 1)) as key,
        main.unescaped(regexp_extract(pair, '^"(?:[^"\\]|\\.)*": "(.*)"$', 1)) as value
    from pairs
),
headings as (
    select key, term, place, yes, no
    from (select distinct key from cells)
    join ledger.terms on heading = regexp_replace(lower(key), '\(.*\)|[^a-z0-9]', '', 'g')
),
stated as (
    select
        auction_id, source_file, source_row, term, coalesce(trim(value), '') as text,
        case when list_contains(yes, lower(text)) then true when list_contains(no, lower(text)) then false end as mark,
        try_cast(regexp_replace(text, '[$,]', '', 'g') as decimal(18, 4)) as amount
    from cells
    join headings using (key)
    qualify row_number() over (partition by auction_id, source_file, source_row, term order by place, key) = 1
)
select
    auction_id, source_file, source_row,
    bool_or(mark) filter (term = 'set_aside') as set_aside,
    bool_or(mark) filter (term = 'designated_entity') as designated_entity,
    -- Asterisks lead to footnotes.
    nullif(rtrim(min(text) filter (term = 'withdrawer'), '* '), '') as withdrawer,
    min(amount) filter (term = 'withdrawn_amount') as withdrawn_amount,
    min(amount) filter (term = 'payment') as payment
from stated
group by all
;

create or replace view ledger.linked_bidders as
-- One row per row of the user's links and bidder that it names. A row that names none has no bidder.
select
    link.firm, link.auction_id as only_auction, b.auction_id, b.bidder_id,
    concat_ws(', ', 'FRN ' || link.frn, link.bidder_name, 'auction ' || link.auction_id, 'bidder ' || link.bidder_id) as whom
from ledger.firm_links as link
left join main.bidders as b
    on coalesce(link.frn = b.frn, link.frn is null) and coalesce(link.auction_id = b.auction_id, true)
    and coalesce(link.bidder_id = b.bidder_id, true)
    and coalesce(lower(link.bidder_name) = lower(b.bidder_name), link.bidder_name is null)
;

create or replace view ledger.short_results as
-- One row per clock round and bidder whose results may lack a product that it first won in that round. By the notice, My
-- Results leaves those out. The bidder's commitment, or else its next round's bids, show whether any is missing.
with unlisted as (
    select distinct auction_id, round, bidder_id
    from main.bids
    semi join (from main.auctions where format = 'clock') using (auction_id)
    anti join main.results using (auction_id, round, product_id, bidder_id)
    -- The public file has all holdings.
    anti join (
        select p.auction_id, round from ledger.parts as p join main.files on path = source_file
        where source_table = 'my_results' and owner = '*'
    ) using (auction_id, round)
    where quantity > 0
),
listed as (
    select auction_id, round, bidder_id, sum(quantity * amount) as worth
    from main.results
    semi join unlisted using (auction_id, round, bidder_id)
    group by all
)
select auction_id, round, bidder_id
from unlisted
left join listed using (auction_id, round, bidder_id)
left join main.bidder_status using (auction_id, round, bidder_id)
where coalesce(
    commitment > coalesce(worth, 0),
    (auction_id, round + 1, bidder_id) not in (select (auction_id, round, bidder_id) from main.bids)
)
;

create or replace view displacements as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("product_id")::VARCHAR as "product_id", ("market")::VARCHAR as "market", ("block")::VARCHAR as "block", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("amount")::DECIMAL(18,4) as "amount", ("placed_at")::TIMESTAMP as "placed_at", ("displaced_bidder_id")::VARCHAR as "displaced_bidder_id", ("displaced_bidder_name")::VARCHAR as "displaced_bidder_name", ("previous_amount")::DECIMAL(18,4) as "previous_amount" from (
-- One row each time a bidder took a license from another. SMR only: in a clock auction nobody is outbid.
-- order: auction_id, round, product_id, bidder_id
select
    now.*,
    before.bidder_id as displaced_bidder_id,
    before.bidder_name as displaced_bidder_name,
    before.amount as previous_amount
from results as now
semi join (from auctions where format = 'smr') using (auction_id)
join results as before
    on before.auction_id = now.auction_id and before.product_id = now.product_id and before.round = now.round - 1
anti join withdrawals as w
    on w.auction_id = now.auction_id and w.product_id = now.product_id and w.round = now.round
    and coalesce(w.bidder_id = before.bidder_id, w.amount = before.amount)
-- A lower bid can take over only after a withdrawal, whether or not a file lists it.
where before.bidder_id <> now.bidder_id and now.amount >= before.amount

) order by auction_id, round, product_id, bidder_id;

create or replace view ledger.stays as
-- One row per SMR standing bid and run of rounds through which it stood, with the row of the first of them.
-- Most rows of `results` only repeat the round before, and the checks need not look at those again.
-- A bid that stood, left and came back has a row for each round.
with smr as not materialized (from main.results semi join (from main.auctions where format = 'smr') using (auction_id)),
spans as (
    select
        auction_id, product_id, bidder_id, amount, bid_round, min(round) as round, max(round) as last_round,
        count(*) = max(round) - min(round) + 1 as is_unbroken, arg_min(source_file, round) as source_file,
        arg_min(source_row, round) as source_row
    from smr
    group by auction_id, product_id, bidder_id, amount, bid_round
)
from spans where is_unbroken
union all by name
select auction_id, product_id, bidder_id, amount, bid_round, round, round as last_round, source_file, source_row
from smr
semi join (from spans where not is_unbroken) as broken
    on (broken.auction_id, broken.product_id, broken.bidder_id, broken.amount, broken.bid_round)
        is not distinct from (smr.auction_id, smr.product_id, smr.bidder_id, smr.amount, smr.bid_round)
;

create or replace view ledger.licenses as
-- One row per product, and per award, with what the files say of it and what we know besides.
-- `is_a_part` says that its name, a sub-market or the registry shows it to cover only a part of its area.
-- `people` is the population that it serves, which is unknown for a part that comes with its whole area's, and
-- where the file's figure seems mistyped.
with markets as (
    select
        auction_id, market, min(census_id) as census_id, min(market_name) as market_name,
        case when count(distinct population) = 1 then min(population) end as population
    from main.products
    group by all
),
listed as (
    select
        auction_id, product_id, false as is_award, coalesce(area, market) as area, service, market_name, population,
        census_id, bandwidth_mhz, is_package,
        -- Some files give block C3 as block C and sub-market 3.
        coalesce(sub_market > 0 and ends_with(license_name, block || sub_market), false) as is_run_together,
        case when is_run_together then block || sub_market else block end as block,
        coalesce(sub_market > 0 and not is_run_together, false) as is_sub_market
    from main.products

    union all by name
    select
        auction_id, license as product_id, true as is_award, market as area, block, market_name, population, census_id,
        false as is_package, false as is_sub_market
    from main.awards
    left join markets using (auction_id, market)
),
registered as (select auction_id from main.auctions where not is_mock),
given as (
    select listed.* replace (coalesce(listed.block, case when is_package then package_block else usual.block end) as block)
    from listed
    left join (from ledger.usual_blocks semi join registered using (auction_id)) as usual using (auction_id)
),
-- The entry for the service and block counts before one for any.
in_band as (
    select
        auction_id, own.service, own.block,
        first({band: band, frequency: frequency_mhz, mhz: mhz, has_own_edge: has_own_edge} order by b.block, b.service) as entry
    from (select distinct auction_id, service, block from given semi join registered using (auction_id)) as own
    join (
        select b.*, e.block is not null as has_own_edge
        from ledger.bands as b
        left join ledger.block_edges as e on e.auction_id = b.auction_id and e.block = b.block and e.service is not distinct from b.service
    ) as b using (auction_id)
    where coalesce(b.block = own.block, b.block is null) and coalesce(b.service = own.service, b.service is null)
    group by all
),
placed as (
    select
        given.* exclude (population), entry, census, nullif(given.population, 0) as file_population,
        areas.population as area_population,
        is_sub_market or coalesce(main.names_a_part(market_name) or list_has_any(partial_licenses, ['*', product_id]), false) as is_a_part
    from given
    left join (from ledger.censuses semi join registered using (auction_id)) using (auction_id)
    left join main.areas using (area, census)
    left join in_band
        on in_band.auction_id = given.auction_id
        and in_band.service is not distinct from given.service and in_band.block is not distinct from given.block
),
-- Where most of an auction's populations are off, they are another census's, or invented.
judged as (
    select
        *,
        case when not is_a_part then main.same_people(file_population, area_population) end as fits_its_area,
        not fits_its_area and file_population not between area_population / 2 and area_population * 2 as is_far,
        coalesce(is_far and count(*) filter (not fits_its_area) over alike <= greatest(count(*) filter (fits_its_area) over alike, 1), false)
            as seems_mistyped
    from placed
    window alike as (partition by auction_id, is_award)
)
select
    auction_id, product_id, is_award, block as known_block, entry.has_own_edge, area, service, market_name, lpad(census_id, 5, '0') as fips, entry.band,
    entry.frequency as frequency_mhz, coalesce(bandwidth_mhz, case when not is_package then entry.mhz end) as bandwidth_mhz,
    census, file_population, area_population, is_a_part,
    coalesce(file_population, case when not is_a_part then area_population end) as population,
    case when file_population is not null then 'file' when population is not null then 'area' end as population_source,
    case when not is_package then not is_a_part and main.same_people(file_population, area_population) is not false end as whole_area,
    case when not (seems_mistyped or (is_a_part and coalesce(main.same_people(file_population, area_population), false)))
        then nullif(population, 0) end as people
from judged
;

create or replace table ledger.scope as
-- One row per auction: which rounds the dataset holds of it, and whose files they are.
--   results_round    the last round whose holdings are known in full
--   own_downloads    a clock auction's files are some bidders' own, and so show only those bidders and their markets
--   has_all_markets  whether its last round shows every market; NULL if nothing says
-- size: small
with known as (select auction_id, max(round) as results_round from ledger.coverage where target = 'results' group by all),
last_status as (
    select auction_id, market, source_file
    from main.product_status
    semi join (select auction_id, last_round as round from main.auctions where format = 'clock') using (auction_id, round)
),
-- Under any name, the downloads of a bidder show who entered its bids, or show no other bidder.
own as (
    select auction_id from main.bids where entered_by is not null
    union select auction_id from main.bidders group by all having count(*) = 1
    union select auction_id from last_status group by all having bool_and(main.is_named_my(source_file))
),
-- By the notice, a bidder's list has every market, whether it selected it or not.
markets as (
    select auction_id, market from main.bidder_markets
    union select auction_id, market_number from raw.market_list
),
listed as (
    select auction_id, count(*) = count(s.market) as all_seen
    from markets
    left join (select distinct auction_id, market from last_status) as s using (auction_id, market)
    group by all
)
select
    auction_id, format, is_mock, first_round, last_round, results_round,
    format = 'clock' and own.auction_id is not null as own_downloads,
    coalesce(all_seen, case when not own_downloads then true end) as has_all_markets
from main.auctions
left join known using (auction_id)
left join own using (auction_id)
left join listed using (auction_id)
;

create or replace view ledger.prices as
-- One row per round and product whose state is known. For a clock round with no status file, the public results file
-- has the supply, demand and price of every product that anyone holds.
select auction_id, round, product_id, price, next_price, new_bids, supply, aggregate_demand
from main.product_status
semi join (from ledger.coverage where target = 'product_status') using (auction_id, round)

union all by name
select
    auction_id, round, product_id, max(posted_price) as price, max(supply) as supply,
    max(aggregate_demand) as aggregate_demand
from raw.my_results
semi join (select path as source_file from main.files where owner = '*') using (source_file)
semi join (from ledger.coverage where target = 'results') using (auction_id, round)
anti join (from ledger.coverage where target = 'product_status') using (auction_id, round)
join (select auction_id, round, product_id, source_file, source_row from main.results)
    using (auction_id, round, source_file, source_row)
group by all
;

create or replace view ledger.lost_bids as
-- One row per SMR standing bid that gave way to none or to a lower one, in a round whose withdrawals no file lists.
-- That shows a withdrawal, unless a package displaced the bid.
select auction_id, round, product_id, before.bidder_id
from (select auction_id, round + 1 as round, product_id, bidder_id, amount from main.results) as before
semi join (from ledger.coverage where target = 'results') using (auction_id, round)
anti join (from ledger.coverage where target = 'withdrawals') using (auction_id, round)
semi join (from main.auctions where format = 'smr') using (auction_id)
anti join (from main.products where is_package) using (auction_id)
left join main.results as now using (auction_id, round, product_id)
where now.amount is null or now.amount < before.amount
;

create or replace view reduction_report as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("eligibility_reduction")::BIGINT as "eligibility_reduction", ("eligibility")::BIGINT as "eligibility" from (
-- One row per SMR round and bidder that lost eligibility: as an Access file states it, or else as the fall in its published
-- eligibility since the round before. A bidder that leaves the eligibility file for good has lost it all.
-- order: auction_id, round, bidder_id
with status as (from bidder_status semi join (from auctions where format = 'smr') using (auction_id)),
departures as (
    select auction_id, max(round) + 1 as round, bidder_id, min(bidder_name) as bidder_name, 0 as eligibility
    from status
    semi join bidders using (auction_id, bidder_id)
    group by auction_id, bidder_id
),
falls as (
    select
        auction_id, round, bidder_id, now.bidder_name, now.eligibility, now.eligibility_reduction as stated,
        coalesce(before.eligibility, case when round = 1 then now.initial_eligibility end) - now.eligibility as fall
    from (
        from status
        union all by name
        from departures semi join (from ledger.coverage where target = 'bidder_status') using (auction_id, round)
    ) as now
    left join (select * replace (round + 1 as round) from status) as before using (auction_id, round, bidder_id)
)
-- Eligibility that is published as it was before each round falls one round after the reduction that was stated.
select
    now.*,
    coalesce(now.stated, case when (now.fall = before.stated and before.fall is distinct from before.stated) is not true then now.fall end)
        as eligibility_reduction
from falls as now
left join (select * replace (round + 1 as round) from falls) as before using (auction_id, round, bidder_id)
where eligibility_reduction > 0

) order by auction_id, round, bidder_id;

create or replace view bidder_activity as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("waiver_type")::VARCHAR as "waiver_type", ("new_bids")::BIGINT as "new_bids", ("gross_bids")::DECIMAL(18,4) as "gross_bids", ("net_bids")::DECIMAL(18,4) as "net_bids", ("total_high_bids")::BIGINT as "total_high_bids", ("gross_high_bids")::DECIMAL(18,4) as "gross_high_bids", ("net_high_bids")::DECIMAL(18,4) as "net_high_bids", ("activity")::BIGINT as "activity", ("required_activity")::BIGINT as "required_activity", ("eligibility")::BIGINT as "eligibility" from (
-- One row per SMR round and bidder, with its new and standing bids summed.
-- order: auction_id, round, bidder_id
with placed as (
    select auction_id, round, bidder_id, count(*) as n, sum(amount) as gross, sum(net_amount) as net from bids group by all
),
held as (
    select auction_id, round, bidder_id, count(*) as n, sum(amount) as gross, sum(net_amount) as net from results group by all
),
-- 0 where a file shows that there were none, NULL where the file is missing.
none as (
    select auction_id, round, min(0) filter (target = 'bids') as bids, min(0) filter (target = 'results') as results
    from ledger.coverage
    where named
    group by all
)
select
    auction_id, round, bidder_id, coalesce(b.bidder_name, s.bidder_name) as bidder_name,
    waiver_type, activity, required_activity, eligibility,
    coalesce(placed.n, none.bids) as new_bids,
    coalesce(placed.gross, none.bids) as gross_bids,
    case when placed.n is null then none.bids else placed.net end as net_bids,
    coalesce(held.n, none.results) as total_high_bids,
    coalesce(held.gross, none.results) as gross_high_bids,
    case when held.n is null then none.results else held.net end as net_high_bids
from bidder_status as s
full join placed using (auction_id, round, bidder_id)
full join held using (auction_id, round, bidder_id)
semi join (from auctions where format = 'smr') using (auction_id)
left join none using (auction_id, round)
left join bidders as b using (auction_id, bidder_id)
where bidder_id is not null

) order by auction_id, round, bidder_id;

create or replace view ledger.gaps as
-- One row per round that round files tell of, with the next such round, or else the auction's last.
-- A snapshot fills no gap between round files, and alone it promises no other round.
with from_round_files as (
    select auction_id, round from main.rounds anti join (from ledger.round_sources where only_snapshot) using (auction_id, round)
)
select auction_id, round, coalesce(lead(round) over (partition by auction_id order by round), nullif(last_round, round)) as next
from from_round_files
join main.auctions using (auction_id)
;

create or replace view ledger.real_auctions as
-- One row per auction that can be compared with what the FCC announced: neither a mock nor simulated.
select auction_id from main.auctions anti join ledger.simulated using (auction_id) where not is_mock
;

create or replace view demand_changes as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("product_id")::VARCHAR as "product_id", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("kind")::VARCHAR as "kind", ("held")::BIGINT as "held", ("quantity")::BIGINT as "quantity", ("price")::DECIMAL(18,4) as "price", ("applied")::BOOLEAN as "applied" from (
-- One row per clock bid that changes the bidder's demand for a product. A switch has a row for each of its two products.
-- A bid is left out where no file shows what the bidder held before it.
-- order: auction_id, round, product_id, bidder_id, price, quantity
with holdings as (
    select auction_id, round, product_id, bidder_id, quantity from results semi join (from auctions where format = 'clock') using (auction_id)
),
covered as (select auction_id, round, bidder_id, 0 as nothing from ledger.bidder_coverage where target = 'results'),
placed as (
    select
        auction_id, round, product_id, bidder_id, bidder_name, bid_type, switch_role, b.market, b.quantity, amount as price,
        coalesce(prev_round_processed_demand, before.quantity, covered_before.nothing, case when round = 1 then 0 end) as at_start,
        -- A bidder's own results may list only what it held before.
        coalesce(after.quantity, case when at_start > 0 then covered.nothing end) as at_end
    from bids as b
    join (select auction_id, source_file, source_row, prev_round_processed_demand from raw.my_bids)
        using (auction_id, source_file, source_row)
    left join (select * replace (round + 1 as round) from holdings) as before using (auction_id, round, product_id, bidder_id)
    left join holdings as after using (auction_id, round, product_id, bidder_id)
    left join (select * replace (round + 1 as round) from covered) as covered_before using (auction_id, round, bidder_id)
    left join covered using (auction_id, round, bidder_id)
),
-- A bidder's bids on one product are steps, taken as the price rises.
steps as (
    select
        *,
        coalesce(lag(quantity) over (partition by auction_id, round, product_id, bidder_id order by price, abs(quantity - at_start)), at_start)
            as held
    from placed
),
changes as (
    select
        *,
        case when bid_type = 'switch' then 'switch' when quantity < held then 'reduction' else 'increase' end as kind,
        case when quantity < held then at_end <= quantity else at_end >= quantity end as applied
    from steps
    where quantity <> held
),
-- The blocks that a switch asks for are those that it gives up, so its two rows have one outcome.
switches as (
    select
        gain.auction_id, gain.round, gain.product_id, gain.bidder_id, gain.quantity, 'to' as switch_role,
        arg_max_null(loss.applied, loss.price) as was_given_up, true as has_two_rows
    from changes as gain
    join changes as loss using (auction_id, round, market, bidder_id)
    where gain.switch_role = 'to' and loss.switch_role = 'from' and loss.at_start - loss.held < gain.quantity - gain.at_start
    group by all
)
select changes.* replace (case when has_two_rows then was_given_up else applied end as applied)
from changes
left join switches using (auction_id, round, product_id, bidder_id, quantity, switch_role)

) order by auction_id, round, product_id, bidder_id, price, quantity;

create or replace view firms as
select ("auction_id")::INTEGER as "auction_id", ("bidder_id")::VARCHAR as "bidder_id", ("firm_id")::VARCHAR as "firm_id", ("firm_name")::VARCHAR as "firm_name", ("matched_by")::VARCHAR as "matched_by", ("bidder_name")::VARCHAR as "bidder_name" from (
-- One row per bidder, with the firm that it is across auctions: by FRN, else by a name that differs only in case,
-- punctuation, legal suffix, a "d/b/a" part or being cut short. In doubt, bidders are not linked.
-- order: auction_id, bidder_id
with worded as (
    select
        auction_id, bidder_id, bidder_name, frn,
        max(length(bidder_name)) over (partition by auction_id) as longest,
        trim(regexp_replace(replace(regexp_replace(lower(bidder_name), '[.''’]', '', 'g'), '&', ' and '), '[^\pL\pN]+', ' ', 'g'))
            as words,
        regexp_replace(words, ' (d b a|dba|doing business as)( .*)?$', '') as own_words,
        regexp_replace(own_words,
            '( (inc|incorporated|l ?l ?c|l ?l ?l? ?p|l ?p|l ?c|ltd|limited|liability|co|company|corp|corporation|partnership))+$', '')
            as bare_words
    from bidders
),
keyed as (
    select
        auction_id, bidder_id, bidder_name, frn, replace(words, ' ', '') as whole,
        -- Ten letters or fewer are a nickname, unless they end in a legal suffix, in an auction whose names are whole.
        case when length(bidder_name) > 10 or (longest > 10 and bare_words <> own_words)
            then nullif(replace(bare_words, ' ', ''), '') end as own_key,
        -- Files cut names at 30, 40 or 50 characters, and a cut name loses the space that it ends in.
        longest in (29, 30, 39, 40, 49, 50) and length(bidder_name) >= longest + longest % 2 - 1 as may_be_cut
    from worded
),
completions as (
    select cut.auction_id, cut.bidder_id, list(distinct fuller.own_key) as keys
    from (from keyed where may_be_cut) as cut
    join keyed as fuller
        on left(fuller.whole, 12) = left(cut.whole, 12) and starts_with(fuller.whole, cut.whole)
        and fuller.auction_id <> cut.auction_id and length(fuller.bidder_name) > length(cut.bidder_name)
    group by all
),
named as (
    select *, case when keys is null then own_key when len(keys) = 1 then keys[1] end as key
    from keyed
    left join completions using (auction_id, bidder_id)
),
-- A name identifies nobody if two FRNs have it, or two bidders of one auction.
names as (
    select key, min(frn) as frn
    from named
    group by key
    having count(*) > 1 and count(distinct frn) <= 1 and count(distinct auction_id) = count(*)
),
linked as (
    select
        auction_id, bidder_id, bidder_name, named.frn,
        coalesce('frn:' || named.frn, 'frn:' || names.frn, 'name:' || names.key, concat('bidder:', auction_id, ':', bidder_id))
            as found_id,
        case when named.frn is not null then 'frn' when names.key is not null then 'name' end as found_by
    from named
    left join names using (key)
),
-- A user's link holds for all of the bidder's firm. One that names an auction holds for that auction alone, and wins.
chosen as (
    select found_id, only_auction as auction_id, firm from linked join ledger.linked_bidders using (auction_id, bidder_id)
),
given as (
    select b.auction_id, bidder_id, arg_min(firm, (chosen.auction_id is null, firm)) as firm
    from linked as b
    join chosen on chosen.found_id = b.found_id and coalesce(chosen.auction_id = b.auction_id, true)
    group by all
)
select
    auction_id, bidder_id, bidder_name,
    coalesce('user:' || firm, found_id) as firm_id,
    coalesce(firm, arg_min(bidder_name, (-length(bidder_name), bidder_name)) over (partition by found_id)) as firm_name,
    case when firm is not null then 'user' else found_by end as matched_by
from linked
left join given using (auction_id, bidder_id)

) order by auction_id, bidder_id;

create or replace view bid_history as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("product_id")::VARCHAR as "product_id", ("market")::VARCHAR as "market", ("block")::VARCHAR as "block", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("quantity")::BIGINT as "quantity", ("amount")::DECIMAL(18,4) as "amount", ("placed_at")::TIMESTAMP as "placed_at", ("minimum_bid")::DECIMAL(18,4) as "minimum_bid", ("jump")::DECIMAL(18,4) as "jump", ("jump_pct")::DOUBLE as "jump_pct", ("previous_holder_id")::VARCHAR as "previous_holder_id", ("previous_holder_name")::VARCHAR as "previous_holder_name", ("previous_amount")::DECIMAL(18,4) as "previous_amount", ("raised_own_bid")::BOOLEAN as "raised_own_bid", ("took_lead")::BOOLEAN as "took_lead", ("last_three_digits")::INTEGER as "last_three_digits", ("market_num")::INTEGER as "market_num", ("source_file")::VARCHAR as "source_file", ("source_row")::BIGINT as "source_row", ("net_amount")::DECIMAL(18,4) as "net_amount", ("bid_type")::VARCHAR as "bid_type", ("switch_role")::VARCHAR as "switch_role", ("entered_by")::VARCHAR as "entered_by" from (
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

) order by auction_id, round, source_file, source_row;

create or replace view high_bids_by_market as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("product_id")::VARCHAR as "product_id", ("market")::VARCHAR as "market", ("block")::VARCHAR as "block", ("market_name")::VARCHAR as "market_name", ("population")::BIGINT as "population", ("bidding_units")::BIGINT as "bidding_units", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("bid_round")::INTEGER as "bid_round", ("amount")::DECIMAL(18,4) as "amount", ("net_amount")::DECIMAL(18,4) as "net_amount", ("bidding_credit_pct")::DECIMAL(18,4) as "bidding_credit_pct", ("previous_holder_id")::VARCHAR as "previous_holder_id", ("previous_holder_name")::VARCHAR as "previous_holder_name", ("previous_amount")::DECIMAL(18,4) as "previous_amount" from (
-- One row per SMR round and license, with its high bid after that round and after the one before.
-- The bidder is NULL while the FCC holds the license.
-- order: auction_id, round, product_id, bidder_id
select
    auction_id, round, product_id, p.market, p.block, p.market_name, l.population, bidding_units,
    now.bidder_id, now.bidder_name, now.bid_round, now.amount, now.net_amount, b.bidding_credit_pct,
    before.bidder_id as previous_holder_id,
    before.bidder_name as previous_holder_name,
    before.amount as previous_amount
from (select auction_id, round, product_id from product_status)
semi join (from auctions where format = 'smr') using (auction_id)
left join products as p using (auction_id, product_id)
left join (from ledger.licenses where not is_award) as l using (auction_id, product_id)
left join results as now using (auction_id, round, product_id)
left join bidders as b using (auction_id, bidder_id)
left join (select * replace (round + 1 as round) from results) as before using (auction_id, round, product_id)

) order by auction_id, round, product_id, bidder_id;

create or replace table ledger.won as
-- One row per product and bidder that won some of it, if the last round known in full was the close.
-- A bid that the registry knows to have missed its reserve price is left out.
-- size: small
with held as (
    select r.*, coalesce(special.licenses_won, quantity) as licenses
    from main.results as r
    semi join (select auction_id, results_round as round from ledger.scope) using (auction_id, round)
    left join (from ledger.special_products semi join (from main.auctions where not is_mock) using (auction_id)) as special
        using (auction_id, product_id)
    where licenses > 0
),
-- Where the last round's file has no net amounts, that of an earlier round may have them for the same bids.
earlier as (
    select auction_id, product_id, bidder_id, amount, arg_max(net_amount, round) as earlier_net
    from main.results
    semi join (from held where net_amount is null) using (auction_id, product_id, bidder_id, amount)
    where net_amount is not null
    group by all
)
select held.* replace (coalesce(net_amount, earlier_net) as net_amount)
from held
left join earlier using (auction_id, product_id, bidder_id, amount)
;

create or replace table ledger.clock_rounds as
-- One row per clock round whose products' state is known, summed over the products seen.
-- Its net is known only where the bidders' commitments add up to its gross.
-- size: small
with priced as (
    select
        auction_id, round, sum(supply) as supply, sum(least(supply, aggregate_demand)) as sold,
        case when count(price * supply * aggregate_demand) = count(*)
            then sum(price * least(supply, aggregate_demand)) end as gross,
        bool_or(aggregate_demand > supply) as has_excess_demand, count(next_price) > 0 as has_next_price
    from ledger.prices
    semi join (from main.auctions where format = 'clock') using (auction_id)
    group by all
),
committed as (
    select
        auction_id, round, sum(commitment) as commitment,
        case when not bool_or(net_commitment is null and coalesce(bidding_credit_pct > 0, true))
            then sum(coalesce(net_commitment, commitment)) end as net
    from main.bidder_status
    semi join (from ledger.coverage where target = 'bidder_status') using (auction_id, round)
    left join main.bidders using (auction_id, bidder_id)
    group by all
)
select priced.*, case when commitment = gross then net end as net from priced left join committed using (auction_id, round)
;

create or replace view ledger.absent_files as
-- One row per SMR round and kind of file that the auction's other rounds have, or per clock round for product_status.
-- `maybe_empty` says that nothing shows a row for it, and we don't know that the FCC posted files with none.
with due_rounds as (
    select auction_id, round, format, last_round
    from ledger.round_sources
    join main.auctions using (auction_id)
    where not only_snapshot and round > 0
    qualify count(*) over (partition by auction_id) > 1
),
kinds as (
    select distinct auction_id, target
    from ledger.coverage
    join due_rounds using (auction_id, round)
    semi join (
        select auction_id, unnest(feeds) as target from ledger.parts join ledger.raw_tables on name = source_table where not snapshot
    ) using (auction_id, target)
    where target <> 'rounds' and (format = 'smr' or target = 'product_status')
),
evidence as (
    select auction_id, round, 'bids' as target from main.product_status where new_bids > 0
    union select auction_id, round, 'bids' from main.results where bid_round = round
    union select auction_id, round, 'withdrawals' from ledger.lost_bids
    -- A file that is there, but damaged.
    union select auction_id, round, unnest(feeds) from ledger.parts join ledger.raw_tables on name = source_table where rows_lost
)
select
    auction_id, round, target, c.target is not null as found,
    target in ('bids', 'withdrawals') and evidence.target is null as maybe_empty
from due_rounds
join kinds using (auction_id)
left join ledger.coverage as c using (auction_id, round, target)
left join evidence using (auction_id, round, target)
where format = 'smr' or round < last_round or (auction_id, round) in (select (auction_id, round) from main.results)
;

create or replace view bidder_exposure as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("standing_amount")::DECIMAL(18,4) as "standing_amount", ("new_bid_amount")::DECIMAL(18,4) as "new_bid_amount", ("exposure")::DECIMAL(18,4) as "exposure", ("eligibility")::BIGINT as "eligibility", ("initial_eligibility")::BIGINT as "initial_eligibility", ("eligibility_share")::DOUBLE as "eligibility_share" from (
-- One row per round and bidder: the most that it could owe after its bids.
-- An amount is NULL where a file that it needs is missing.
-- order: auction_id, round, bidder_id
with highest as (
    select
        auction_id, round, bidder_id, coalesce(product_id, 'row ' || source_row) as product_id, min(market) as market,
        max(amount) as amount,
        -- Each switch bid has a row for the product that it moves to, all at the clock price.
        arg_max(quantity, (amount, quantity)) as quantity, max(clock_price) as clock_price,
        bool_or(switch_role = 'to') as is_target, bool_or(switch_role = 'from') as is_origin
    from bids
    -- In some early auctions a bid could be withdrawn in the round in which it was placed.
    anti join withdrawals using (auction_id, round, product_id, bidder_id, amount)
    where bidder_id is not null
    group by all
),
carried as (
    select auction_id, round + 1 as round, bidder_id, product_id, quantity, amount as price, quantity * amount as amount
    from results
    where bidder_id is not null
),
-- The blocks that all of a bidder's switch bids in a market move together.
switched as (
    select auction_id, round, bidder_id, market, sum(carried.quantity - highest.quantity) as blocks
    from highest
    join carried using (auction_id, round, bidder_id, product_id)
    where is_origin
    group by all
),
placed as (
    select
        auction_id, round, bidder_id, product_id,
        case when is_target then coalesce(coalesce(carried.quantity, 0) + blocks, h.quantity) else h.quantity end as demand,
        demand * h.amount as amount,
        demand * coalesce(h.clock_price, now.clock_price, before.next_price, h.amount) as at_clock_price
    from highest as h
    left join carried using (auction_id, round, bidder_id, product_id)
    left join switched using (auction_id, round, bidder_id, market)
    left join (select auction_id, round, product_id, clock_price from product_status where clock_price is not null) as now
        using (auction_id, round, product_id)
    left join (
        select auction_id, round + 1 as round, product_id, next_price from product_status where aggregate_demand is not null
    ) as before using (auction_id, round, product_id)
),
gone as (
    select auction_id, round, bidder_id, product_id, true as withdrawn from withdrawals
    union select auction_id, round, bidder_id, product_id, true from ledger.lost_bids
),
sums as (
    select
        auction_id, round, bidder_id,
        sum(carried.amount) as standing,
        sum(placed.amount) as new,
        sum(coalesce(placed.at_clock_price, case when gone.withdrawn is null then carried.amount end)) as both_
    from placed
    full join carried using (auction_id, round, bidder_id, product_id)
    left join gone using (auction_id, round, bidder_id, product_id)
    group by all
),
-- A clock bidder's reduction may not be applied, and it then owes more than it asked for.
committed as (
    select auction_id, round, bidder_id, max(owed) as owed
    from (
        select auction_id, round, bidder_id, sum(quantity * amount) as owed from results group by all
        union all select auction_id, round, bidder_id, commitment from bidder_status
    )
    semi join (from auctions where format = 'clock') using (auction_id)
    group by all
),
-- Round 1's eligibility may be published as it was after that round's reduction. It is the initial one where the bidder
-- had no cause to lose any, or where its required activity is the same share of it as for the bidders who had none.
opening as (
    select
        auction_id, round, bidder_id, eligibility, activity, required_activity,
        round = 0 or format = 'clock' or waiver_type is not null or coalesce(activity > required_activity, true) as kept_it
    from bidder_status
    join (select auction_id, format from auctions) using (auction_id)
    where round <= 1
),
rules as (
    select auction_id, median(required_activity / nullif(eligibility, 0)) as share from opening where kept_it and round = 1 group by all
),
starts as (
    select auction_id, bidder_id, coalesce(stated, earliest) as initial
    from (select auction_id, bidder_id, max(initial_eligibility) as stated from bidder_status group by all)
    left join (
        select auction_id, bidder_id, arg_min(eligibility, round) as earliest
        from opening
        left join rules using (auction_id)
        where kept_it or (abs(share * eligibility - required_activity) < 2 and activity < required_activity - 1)
        group by all
    ) using (auction_id, bidder_id)
),
covered as (
    select (auction_id, round, target, bidder_id)
    from ledger.bidder_coverage
    anti join (select *, 'results' as target from ledger.short_results) using (auction_id, round, target, bidder_id)
),
known as (
    select
        auction_id, round, bidder_id, sums.standing, sums.new, sums.both_, eligibility,
        round <= 1 or (auction_id, round - 1, 'results', bidder_id) in (from covered) as knows_standing,
        (auction_id, round, 'bids', bidder_id) in (from covered) as knows_new
    from sums
    full join bidder_status using (auction_id, round, bidder_id)
    semi join rounds using (auction_id, round)
)
select
    auction_id, round, bidder_id, bidder_name, eligibility,
    case when knows_standing then coalesce(standing, 0) end as standing_amount,
    case when knows_new then coalesce(new, 0) end as new_bid_amount,
    case when knows_standing and knows_new then greatest(coalesce(both_, 0), owed) end as exposure,
    initial as initial_eligibility,
    eligibility / nullif(initial, 0) as eligibility_share
from known
left join committed using (auction_id, round, bidder_id)
left join starts using (auction_id, bidder_id)
left join bidders using (auction_id, bidder_id)

) order by auction_id, round, bidder_id;

create or replace view offered_licenses as
select ("auction_id")::INTEGER as "auction_id", ("product_id")::VARCHAR as "product_id", ("area")::VARCHAR as "area", ("block")::VARCHAR as "block", ("band")::VARCHAR as "band", ("population")::BIGINT as "population", ("bandwidth_mhz")::DOUBLE as "bandwidth_mhz", ("offered")::BIGINT as "offered", ("sold")::BIGINT as "sold", ("next_minimum_bid")::DECIMAL(18,4) as "next_minimum_bid", ("all_listed")::BOOLEAN as "all_listed" from (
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

) order by auction_id, product_id;

create or replace table ledger.totals as
-- One row per auction that has rounds: what stood at their end.
-- An SMR auction's figures are its winners'. A clock auction's are from the last round whose prices and demand are known.
-- size: small
with won as (
    select
        auction_id, sum(licenses) as licenses, sum(amount) as gross,
        case when count(net_amount) = count(*) then sum(net_amount) end as net,
        case when count(bidder_id) = count(*) then count(distinct bidder_id) end as bidders,
        bool_or(is_package and licenses = 1) as has_unsized_package
    from ledger.won
    left join (select auction_id, product_id, is_package from main.products) using (auction_id, product_id)
    group by all
),
priced as (
    select auction_id, round, supply, sold, gross, net
    from ledger.clock_rounds
    where gross is not null
    qualify round = max(round) over (partition by auction_id)
),
listed as (select auction_id, count(*) filter (not is_package) as licenses from main.products group by all)
select
    auction_id, won.bidders as winners, coalesce(has_unsized_package, false) as has_unsized_package,
    case format when 'smr' then results_round else priced.round end as round,
    case format when 'smr' then listed.licenses else priced.supply end as licenses_listed,
    case format when 'smr' then coalesce(won.licenses, 0 * results_round) else priced.sold end as licenses_sold,
    case format when 'smr' then coalesce(won.gross, 0 * results_round) else priced.gross end as gross,
    case format when 'smr' then won.net else priced.net end as net
from ledger.scope
left join won using (auction_id)
left join priced using (auction_id)
left join listed using (auction_id)
where last_round is not null
;

create or replace view round_summary as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("gross_revenue")::DECIMAL(18,4) as "gross_revenue", ("net_revenue")::DECIMAL(18,4) as "net_revenue", ("revenue_change")::DECIMAL(18,4) as "revenue_change", ("new_bids")::BIGINT as "new_bids", ("products_with_bids")::BIGINT as "products_with_bids", ("products_held")::BIGINT as "products_held", ("products_with_excess_demand")::BIGINT as "products_with_excess_demand", ("eligible_bidders")::BIGINT as "eligible_bidders", ("eligibility_ratio")::DOUBLE as "eligibility_ratio" from (
-- One row per round, computed from the bids. Clock figures cover only the bidders and products whose files are there.
-- A figure is NULL where its file is missing or has lost rows.
-- order: auction_id, round
with held as (
    select
        auction_id, round, sum(amount) as gross, count(*) as products,
        case when count(net_amount) = count(*) then sum(net_amount) end as net
    from results
    semi join (from ledger.coverage where target = 'results') using (auction_id, round)
    group by all
),
priced as (
    select
        auction_id, round, sum(new_bids) as new_bids, count(*) as products,
        sum((aggregate_demand > 0)::integer) as demanded,
        sum((new_bids > 0)::integer) as bid_on,
        sum(coalesce(aggregate_demand > supply, new_bids > 1)::integer) as contested
    from ledger.prices
    group by all
),
placed as (
    select auction_id, round, sum(n) as bids, count(*) as products, count(*) filter (bidders > 1) as contested
    from (
        select
            auction_id, round, product_id, count(*) as n,
            count(distinct bidder_id) + count(*) - count(bidder_id) as bidders
        from bids
        group by all
    )
    semi join (from ledger.coverage where target = 'bids') using (auction_id, round)
    group by all
),
standing as (
    select
        auction_id, round, sum((eligibility > 0)::integer) as eligible, sum(eligibility) as eligibility
    from bidder_status
    semi join (from ledger.coverage where target = 'bidder_status') using (auction_id, round)
    group by all
),
offered as (
    select auction_id, case when count(bidding_units * supply) = count(*) then sum(bidding_units * supply) end as units
    from products
    where not is_package
    group by all
),
-- 0 where a file shows that there were none, NULL where the file is missing.
none as (
    select
        auction_id, round,
        min(0) filter (target = 'bids') as bids,
        min(0) filter (target = 'results') as results
    from ledger.coverage
    group by all
),
totals as (
    select
        auction_id, round,
        case format when 'smr' then coalesce(held.gross, none.results) else clock.gross end as gross_revenue,
        case
            when format = 'smr' then case when held.products is null then none.results else held.net end
            else clock.net
        end as net_revenue,
        coalesce(placed.bids, none.bids, priced.new_bids) as new_bids,
        coalesce(placed.products, none.bids, priced.bid_on) as products_with_bids,
        case format when 'smr' then coalesce(held.products, none.results) else priced.demanded end as products_held,
        case format when 'smr' then coalesce(placed.contested, none.bids, priced.contested) else priced.contested end
            as products_with_excess_demand,
        case format when 'clock' then priced.products end as products_seen,
        standing.eligible as eligible_bidders,
        standing.eligibility / nullif(offered.units, 0) as eligibility_ratio
    from (select auction_id, round from rounds)
    join auctions using (auction_id)
    left join held using (auction_id, round)
    left join priced using (auction_id, round)
    left join ledger.clock_rounds as clock using (auction_id, round)
    left join placed using (auction_id, round)
    left join standing using (auction_id, round)
    left join none using (auction_id, round)
    left join offered using (auction_id)
)
select
    *,
    case when lag(round) over earlier = round - 1 and lag(products_seen) over earlier is not distinct from products_seen
        then gross_revenue - lag(gross_revenue) over earlier end as revenue_change
from totals
window earlier as (partition by auction_id order by round)

) order by auction_id, round;

create or replace view withdrawal_report as
select ("auction_id")::INTEGER as "auction_id", ("withdrawal_number")::BIGINT as "withdrawal_number", ("round")::INTEGER as "round", ("product_id")::VARCHAR as "product_id", ("market")::VARCHAR as "market", ("block")::VARCHAR as "block", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("amount")::DECIMAL(18,4) as "amount", ("net_amount")::DECIMAL(18,4) as "net_amount", ("min_bid")::DECIMAL(18,4) as "min_bid", ("new_high_bidder")::VARCHAR as "new_high_bidder", ("high_bid_round")::INTEGER as "high_bid_round", ("gross_high_bid")::DECIMAL(18,4) as "gross_high_bid", ("net_high_bid")::DECIMAL(18,4) as "net_high_bid", ("shortfall")::DECIMAL(18,4) as "shortfall" from (
-- One row per withdrawal, with the license's high bid in the last round whose results are known.
-- order: auction_id, round, product_id, bidder_id
with known as (
    select auction_id, round from ledger.coverage where target = 'withdrawals'
    union
    select auction_id, round from ledger.absent_files where target = 'withdrawals' and maybe_empty
        and (auction_id, round) in (select (auction_id, round) from ledger.coverage where target = 'results')
),
-- A withdrawal can be numbered only if those of every round so far are known.
unbroken as (
    select auction_id, round, true as is_unbroken from known where round > 0
    qualify round = row_number() over (partition by auction_id order by round)
)
select
    w.* replace (
        coalesce(
            withdrawal_number,
            case when is_unbroken then row_number() over (partition by auction_id order by w.round, w.source_row) end
        ) as withdrawal_number,
        coalesce(min_bid, s.next_price) as min_bid
    ),
    r.bidder_name as new_high_bidder,
    r.bid_round as high_bid_round,
    r.amount as gross_high_bid,
    r.net_amount as net_high_bid,
    case when r.amount is not null then greatest(w.amount - r.amount, 0) end as shortfall
from withdrawals as w
left join unbroken using (auction_id, round)
left join (select auction_id, round, product_id, next_price from product_status) as s using (auction_id, round, product_id)
left join (
    select auction_id as auction, round as last, product_id as product, bidder_name, bid_round, amount, net_amount
    from results
    semi join (select auction_id, results_round as round from ledger.scope) using (auction_id, round)
) as r on r.auction = w.auction_id and r.product = w.product_id and r.last >= w.round

) order by auction_id, round, product_id, bidder_id;

create or replace table ledger.endings as
-- One row per auction and round: whether its holdings are the final ones. True and false each take evidence.
-- Only an auction's last round is judged. Its earlier rounds follow from that.
-- size: small
with last as (select *, last_round as round from ledger.scope),
announced as (
    select
        auction_id, max(in_rounds) filter (figure = 'rounds') as rounds,
        max(in_rounds) filter (figure = 'gross') as gross, max(in_rounds) filter (figure = 'net') as net
    from ledger.announced
    semi join ledger.real_auctions using (auction_id)
    group by all
),

-- 1. Whether anything happened in the last round, which would keep an SMR auction open.
last_two as (select auction_id, unnest([round - 1, round]) as round from last where format = 'smr'),
last_two_totals as (
    select auction_id, round, coalesce(sum(amount), 0) as gross
    from (from ledger.coverage where target = 'results')
    semi join last_two using (auction_id, round)
    left join (from main.results semi join last_two using (auction_id, round)) using (auction_id, round)
    group by all
),
moves as (
    select auction_id, round from main.bids
    union all select auction_id, round from main.withdrawals
    -- An automatic waiver is no move. A proactive one is, and is assumed to be marked P.
    union all select auction_id, round from main.bidder_status where waiver_type = 'P'
    -- A total that fell shows a withdrawal, whether or not a file lists it.
    union all
    select auction_id, max(round) from last_two_totals group by all having arg_max(gross, round) < arg_min(gross, round)
),
moved as (select auction_id, true as has_moves from last semi join moves using (auction_id, round)),
counted as (
    select auction_id, sum(new_bids) as new_bids from main.product_status semi join last using (auction_id, round) group by all
),

-- 2. All that is known of the last round.
evidence as (
    select
        auction_id, last_round, format,
        totals.gross = announced.gross or (format = 'smr' and abs(totals.net - announced.net) < 1) as has_announced_total,
        announced.rounds - last_round as rounds_to_come,
        has_excess_demand, has_next_price, has_all_markets,
        only_snapshot,
        has_moves or new_bids > 0 as is_busy,
        shows_moves and (bid_files.round is not null or new_bids = 0) as would_show_moves
    from last
    left join (select auction_id, round, gross, net from ledger.totals) as totals using (auction_id, round)
    left join (select auction_id, round, has_excess_demand, has_next_price from ledger.clock_rounds) using (auction_id, round)
    left join (from ledger.coverage where target = 'bids') as bid_files using (auction_id, round)
    left join ledger.round_sources using (auction_id, round)
    left join counted using (auction_id)
    left join moved using (auction_id)
    left join announced using (auction_id)
),

-- 3. The first case that applies decides. With none, it is NULL.
verdicts as (
    select
        auction_id, last_round, format,
        case
            when has_announced_total then true
            when format = 'clock' then
                case
                    when has_excess_demand or has_next_price then false
                    when rounds_to_come = 0 or (not has_excess_demand and has_all_markets) then true
                end
            -- A list of holders shows no moves. One round short, it may already have the final holdings.
            when only_snapshot then case when rounds_to_come = 0 then true when rounds_to_come > 1 then false end
            when is_busy then false
            when rounds_to_come = 0 or would_show_moves then true
        end as closed
    from evidence
)

-- An SMR auction ends with a round in which nothing happens, so the one before has the same holdings.
select
    auction_id, round,
    case when round = last_round then closed when format = 'smr' and round = last_round - 1 and closed then null else false end
        as closed
from main.rounds
join verdicts using (auction_id)
;

create or replace view ledger.withdrawal_costs as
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
;

create or replace view license_prices as
select ("auction_id")::INTEGER as "auction_id", ("product_id")::VARCHAR as "product_id", ("area")::VARCHAR as "area", ("block")::VARCHAR as "block", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("quantity")::BIGINT as "quantity", ("gross")::DECIMAL(18,4) as "gross", ("net")::DECIMAL(18,4) as "net", ("population")::BIGINT as "population", ("bandwidth_mhz")::DOUBLE as "bandwidth_mhz", ("mhz_pop")::DOUBLE as "mhz_pop", ("gross_per_mhz_pop")::DOUBLE as "gross_per_mhz_pop", ("net_per_mhz_pop")::DOUBLE as "net_per_mhz_pop", ("auction_closed")::BOOLEAN as "auction_closed", ("year")::INTEGER as "year", ("service")::VARCHAR as "service", ("band")::VARCHAR as "band", ("frequency_mhz")::DOUBLE as "frequency_mhz", ("census")::INTEGER as "census", ("population_source")::VARCHAR as "population_source", ("whole_area")::BOOLEAN as "whole_area", ("credit_pct")::DECIMAL(18,4) as "credit_pct" from (
-- One row per product and buyer, at the close, with the price per MHz-pop. The rows are the auction's awards if it has
-- them, else its winners, else a clock auction's last product_status, with no buyer.
-- order: auction_id, product_id, bidder_id
with awarded as (
    select
        auction_id, license as product_id, true as is_award, block, bidder_id, bidder_name, 1 as quantity, amount as gross,
        net_amount as net, true as auction_closed
    from awards
),
won as (
    select
        auction_id, product_id, false as is_award, block, bidder_id, w.bidder_name, quantity, quantity * amount as gross,
        -- A clock bidder's discount is for all that it won. It falls evenly on its products unless a cap was reached.
        case
            when format = 'smr' then net_amount
            when bidding_credit_pct = 0 or net_commitment = commitment then gross
            when commitment_discount_capped = commitment_discount_uncapped
                then round(gross::double * net_commitment / commitment, 2)::decimal(18, 4)
        end as net,
        closed as auction_closed
    from ledger.won as w
    anti join awards using (auction_id)
    join auctions using (auction_id)
    left join ledger.endings using (auction_id, round)
    left join bidder_status using (auction_id, round, bidder_id)
    left join bidders using (auction_id, bidder_id)
),
posted as (
    select
        auction_id, product_id, false as is_award, block, least(s.supply, aggregate_demand) as quantity,
        price * quantity as gross, closed as auction_closed
    from ledger.prices as s
    semi join (select auction_id, max(round) as round from ledger.clock_rounds group by all) using (auction_id, round)
    anti join awards using (auction_id)
    anti join ledger.won using (auction_id)
    left join products using (auction_id, product_id)
    left join ledger.endings using (auction_id, round)
    where aggregate_demand > 0
)
select
    * replace (coalesce(block, known_block) as block),
    nullif(quantity * people * bandwidth_mhz, 0) as mhz_pop,
    gross / mhz_pop as gross_per_mhz_pop,
    net / mhz_pop as net_per_mhz_pop,
    100 * (1 - net / nullif(gross, 0)) as credit_pct
from (from awarded union all by name from won union all by name from posted)
join (select auction_id, year from auctions) using (auction_id)
left join ledger.licenses using (auction_id, product_id, is_award)

) order by auction_id, product_id, bidder_id;

create or replace table ledger.outcomes as
-- One row per auction and origin: its figures as its rounds give them, and as its final license file does.
-- A figure is NULL where the files can't supply it. `is_final` says that they should be the announced ones.
-- size: small
with announced as (
    select
        auction_id, max(announced) filter (figure = 'rounds') as rounds,
        max(announced) filter (figure = 'licenses_offered') as on_offer
    from ledger.announced
    semi join ledger.real_auctions using (auction_id)
    group by all
),
qualified as (select auction_id, count(distinct bidder_id) as bidders from main.bidder_status group by all)
select
    auction_id, 'rounds' as origin, totals.round, closed,
    closed or last_round >= announced.rounds or (only_snapshot and closed is null) as is_final,
    totals.round is distinct from last_round or coalesce(own_downloads and licenses_listed < on_offer, false) as is_a_part,
    own_downloads, has_unsized_package,
    case when not coalesce(only_snapshot and last_round = announced.rounds - 1, false) then last_round end as rounds,
    case when full_lists.auction_id is not null or coalesce(licenses_listed >= on_offer, true) then licenses_listed end
        as licenses_offered,
    licenses_sold, qualified.bidders as qualified_bidders, winners, gross, net
from ledger.totals
join ledger.scope using (auction_id)
left join (select auction_id, round as last_round, closed from ledger.endings) using (auction_id, last_round)
left join (select auction_id, round as last_round, only_snapshot from ledger.round_sources) using (auction_id, last_round)
left join announced using (auction_id)
left join ledger.full_lists using (auction_id)
left join qualified using (auction_id)

union all by name
select
    auction_id, 'awards' as origin, true as closed, true as is_final, false as is_a_part, false as own_downloads,
    false as has_unsized_package, count(*) as licenses_sold, count(distinct bidder_id) as winners, sum(amount) as gross,
    case when count(net_amount) = count(*) then sum(net_amount) end as net
from main.awards
group by auction_id

-- What the FCC paid in a reverse auction is no revenue, so it is neither gross nor net.
union all by name
select
    auction_id, 'reverse_awards' as origin, true as is_final, false as is_a_part, count(*) as winning_stations,
    sum(compensation) as compensation
from main.reverse_awards
group by auction_id
;

create or replace view winners as
select ("auction_id")::INTEGER as "auction_id", ("round")::INTEGER as "round", ("product_id")::VARCHAR as "product_id", ("market")::VARCHAR as "market", ("block")::VARCHAR as "block", ("market_name")::VARCHAR as "market_name", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("quantity")::BIGINT as "quantity", ("amount")::DECIMAL(18,4) as "amount", ("net_amount")::DECIMAL(18,4) as "net_amount", ("total_amount")::DECIMAL(18,4) as "total_amount", ("population")::BIGINT as "population", ("price_per_person")::DOUBLE as "price_per_person", ("auction_closed")::BOOLEAN as "auction_closed" from (
-- One row per product and bidder that holds some of it, in the last round whose results are known in full.
-- An auction with awards and no results has one row per awarded license, with no round.
-- A bid that is known to have missed its reserve price, as on Auction 73's D block, is only in results.
-- order: auction_id, product_id, bidder_id
with held as (
    select won.*, false as is_award, closed as auction_closed from ledger.won left join ledger.endings using (auction_id, round)
    union all by name
    select * rename (license as product_id), 1 as quantity, true as is_award, true as auction_closed
    from awards
    anti join results using (auction_id)
)
select held.*, market_name, population, quantity * amount as total_amount, amount / people as price_per_person
from held
left join ledger.licenses using (auction_id, product_id, is_award)

) order by auction_id, product_id, bidder_id;

create or replace view withdrawal_payments as
select ("auction_id")::INTEGER as "auction_id", ("product_id")::VARCHAR as "product_id", ("round")::INTEGER as "round", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("withdrawn_amount")::DECIMAL(18,4) as "withdrawn_amount", ("winning_amount")::DECIMAL(18,4) as "winning_amount", ("payment")::DECIMAL(18,4) as "payment", ("payment_source")::VARCHAR as "payment_source" from (
-- One row per withdrawal, with what it cost the bidder. One that only a market workbook lists has no round.
-- order: auction_id, product_id, round, bidder_id
select
    *, amount as withdrawn_amount, coalesce(stated_payment, rule_payment) as payment,
    case when stated_payment is not null then 'file' when rule_payment is not null then 'rule' end as payment_source
from ledger.withdrawal_costs

) order by auction_id, product_id, round, bidder_id;

create or replace view ledger.resales as
-- One row per sold product that a later auction sold again, in whole or in part, with the first such auction.
-- A paired license has half its width above its lower edge. Where a block's own edge is unknown, its name must recur.
with sold as (
    select distinct
        auction_id, product_id, area, l.band, l.service, known_block, has_own_edge, l.bandwidth_mhz, l.frequency_mhz as low,
        l.frequency_mhz + coalesce(l.bandwidth_mhz / 2, 0.001) as high,
        (a.year, coalesce(end_date, start_date, make_date(a.year, 12, 31)), auction_id) as turn
    from (select auction_id, product_id from main.license_prices)
    join ledger.licenses as l using (auction_id, product_id)
    join main.auctions as a using (auction_id)
    where not is_mock and a.year is not null
)
select early.auction_id, early.product_id, arg_min(late.auction_id, late.turn) as sold_again_in
from sold as early
join sold as late using (area, band)
where late.turn > early.turn and case
    when early.has_own_edge and late.has_own_edge then early.low < late.high and late.low < early.high
    else early.low = late.low and early.known_block is not distinct from late.known_block
        and coalesce(early.service = late.service, true)
end
group by all
;

create or replace view county_prices as
select ("auction_id")::INTEGER as "auction_id", ("product_id")::VARCHAR as "product_id", ("fips")::VARCHAR as "fips", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("gross")::DECIMAL(18,4) as "gross", ("net")::DECIMAL(18,4) as "net", ("population")::BIGINT as "population", ("bandwidth_mhz")::DOUBLE as "bandwidth_mhz", ("mhz_pop")::DOUBLE as "mhz_pop", ("year")::INTEGER as "year", ("band")::VARCHAR as "band" from (
-- One row per whole-area license and county in it. The license's dollars and people are shared among its counties by
-- their populations of 2000. Without the FCC's county list, it has only the licenses for one county.
-- order: auction_id, product_id, bidder_id, fips
with weighed as (
    -- Nobody lives in the Gulf of Mexico, so its parts share alike.
    select area, fips, case when sum(population) over (partition by area) = 0 then 1 else population end as weight
    from area_counties
    join counties using (fips)
    where population is not null
),
shares as (
    select
        area, fips, sum(weight) over (partition by area order by fips) as so_far, sum(weight) over (partition by area) as total,
        (so_far - weight) / total as before, so_far / total as after
    from weighed

    union all by name
    select distinct area, fips, 0 as before, 1 as after from ledger.licenses anti join weighed using (area) where fips is not null
)
select
    auction_id, product_id, fips, bidder_id, bidder_name, year, band,
    main.part_of(gross, before, after, 2) as gross,
    main.part_of(net, before, after, 2) as net,
    main.part_of(p.population, before, after, 0) as population,
    quantity * p.bandwidth_mhz as bandwidth_mhz,
    nullif(main.part_of(p.population, before, after, 0) * quantity * p.bandwidth_mhz, 0) as mhz_pop
from license_prices as p
join shares using (area)
where whole_area

) order by auction_id, product_id, bidder_id, fips;

create or replace table ledger.comparisons as
-- One row per auction and origin, as in `outcomes`, with a list of its figures beside the announced ones.
-- A figure's `ok` is NULL where the files can't supply it, or where the registry doesn't know what they should give.
-- size: small
with announced as (
    select auction_id, list({
        figure: figure, announced: announced, in_rounds: in_rounds, reason: reason, source: source,
        is_unexplained: (auction_id, figure) in (select (auction_id, figure) from ledger.unexplained)
    }) as figures
    from ledger.announced
    semi join ledger.real_auctions using (auction_id)
    group by all
),
paired as (
    select
        * exclude (figures),
        list_transform(figures, lambda f: struct_insert(
            f,
            due := case origin when 'awards' then f.announced else f.in_rounds end,
            found := case
                when is_final is not true then null
                when f.figure = 'rounds' then rounds
                when is_a_part then null
                when f.figure = 'licenses_offered' then licenses_offered
                when f.figure = 'licenses_won' and not has_unsized_package then licenses_sold
                when f.figure = 'qualified_bidders' and not own_downloads then qualified_bidders
                when f.figure = 'winning_bidders' and not own_downloads then winners
                when f.figure = 'gross' then gross
                when f.figure = 'net' then net
                when f.figure = 'winning_stations' then winning_stations
                when f.figure = 'compensation' then compensation
            end::decimal(18, 4)
        )) as figures
    from ledger.outcomes
    left join announced using (auction_id)
)
-- The FCC often announced a net with cents in whole dollars.
select * replace (list_transform(figures, lambda f: struct_insert(f, ok := f.due in (f.found, round(f.found), floor(f.found)))) as figures)
from paired
;

create or replace view winner_totals as
select ("auction_id")::INTEGER as "auction_id", ("bidder_id")::VARCHAR as "bidder_id", ("bidder_name")::VARCHAR as "bidder_name", ("licenses")::BIGINT as "licenses", ("gross")::DECIMAL(18,4) as "gross", ("net")::DECIMAL(18,4) as "net", ("auction_closed")::BOOLEAN as "auction_closed" from (
-- One row per winning bidder, with what it owes: from the awards if the auction has them, else from its winners.
-- A clock bidder's totals are its last commitment, which has the caps on its credit but no assignment payment.
-- order: auction_id, gross desc, bidder_id
with awarded as (
    select
        auction_id, bidder_id, count(*) as licenses, sum(amount) as gross,
        case when count(net_amount) = count(*) then sum(net_amount) end as net, true as auction_closed
    from awards
    group by all
),
held as (
    select
        auction_id, round, bidder_id, min(bidder_name) as name, sum(quantity) as licenses, sum(total_amount) as gross,
        case when count(net_amount) = count(*) then sum(net_amount) end as net
    from winners
    where bidder_id is not null
    group by all
),
committed as (
    select auction_id, round, bidder_id, commitment, net_commitment
    from bidder_status
    semi join (from auctions where format = 'clock') using (auction_id)
    semi join (select auction_id, results_round as round from ledger.scope) using (auction_id, round)
    where commitment > 0
),
won as (
    select
        auction_id, bidder_id, name,
        case when commitment is null or commitment = held.gross then licenses end as licenses,
        coalesce(commitment, held.gross) as gross,
        coalesce(net, net_commitment, case when format = 'clock' and bidding_credit_pct = 0 then coalesce(commitment, held.gross) end)
            as net,
        closed as auction_closed
    from held
    full join committed using (auction_id, round, bidder_id)
    anti join awards using (auction_id)
    join (select auction_id, format from auctions) using (auction_id)
    left join bidders using (auction_id, bidder_id)
    left join ledger.endings using (auction_id, round)
)
select totals.*, coalesce(bidder_name, name) as bidder_name
from (from awarded union all by name from won) as totals
left join bidders using (auction_id, bidder_id)

) order by auction_id, gross desc, bidder_id;

create or replace view license_terms as
select ("auction_id")::INTEGER as "auction_id", ("product_id")::VARCHAR as "product_id", ("bidder_id")::VARCHAR as "bidder_id", ("set_aside")::BOOLEAN as "set_aside", ("designated_entity")::BOOLEAN as "designated_entity", ("category")::VARCHAR as "category", ("interim_block")::VARCHAR as "interim_block", ("previous_bid")::DECIMAL(18,4) as "previous_bid", ("previous_bidder_name")::VARCHAR as "previous_bidder_name", ("sold_again_in")::INTEGER as "sold_again_in" from (
-- One row per row of license_prices, with the terms on which it was sold.
-- order: auction_id, product_id, bidder_id
with prices as (select auction_id, product_id, bidder_id, block, gross, credit_pct from license_prices),
-- An amount at which the FCC held the license was no bid. Auction 66's file repeats the winning bid as the previous one.
listed as (
    select
        *,
        prev_high_bidder is not distinct from main.unless_fcc(prev_high_bidder) and (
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

) order by auction_id, product_id, bidder_id;

create or replace view auction_outcomes as
select ("auction_id")::INTEGER as "auction_id", ("licenses_offered")::BIGINT as "licenses_offered", ("licenses_sold")::BIGINT as "licenses_sold", ("winners")::BIGINT as "winners", ("gross")::DECIMAL(18,4) as "gross", ("net")::DECIMAL(18,4) as "net", ("auction_closed")::BOOLEAN as "auction_closed", ("announced_gross")::DECIMAL(18,4) as "announced_gross", ("announced_net")::DECIMAL(18,4) as "announced_net", ("verdict")::VARCHAR as "verdict", ("caveat")::VARCHAR as "caveat", ("caveat_source")::VARCHAR as "caveat_source", ("known_differences")::VARCHAR as "known_differences" from (
-- One row per auction: what it sold, and whether that is what was announced.
-- The figures are those of its awards if it has them, else of its last round.
-- order: auction_id
with judged as (
    select
        auction_id, max(licenses_offered) as licenses_offered, flatten(list(figures) filter (figures is not null)) as figures,
        first({closed: closed, sold: licenses_sold, winners: winners, gross: gross, net: net} order by origin) as best
    from ledger.comparisons
    group by auction_id
),
announced as (
    select
        auction_id, max(announced) filter (figure = 'gross') as announced_gross,
        max(announced) filter (figure = 'net') as announced_net,
        string_agg(figure || ': ' || reason, '; ' order by figure) as known_differences
    from ledger.announced
    semi join ledger.real_auctions using (auction_id)
    group by all
),
caveats as (
    select auction_id, caveat, caveat_source from ledger.caveats semi join ledger.real_auctions using (auction_id)
    union all select auction_id, 'Simulated: it has rows of the sample files, whose bids are invented.', null from ledger.simulated
)
select
    a.auction_id, licenses_offered, best.sold as licenses_sold, best.winners, best.gross, best.net,
    best.closed as auction_closed, announced_gross, announced_net,
    case
        when len(list_filter(figures, lambda f: not f.ok or (f.is_unexplained and f.found <> f.announced))) > 0 then 'differs'
        when len(list_filter(figures, lambda f: f.ok and f.figure in ('gross', 'net', 'compensation'))) > 0 then 'dollars agree'
        when len(list_filter(figures, lambda f: f.ok)) > 0 then 'counts agree'
        else 'not compared'
    end as verdict,
    caveat, caveat_source, known_differences
from auctions as a
left join judged using (auction_id)
left join announced using (auction_id)
left join caveats using (auction_id)

) order by auction_id;

