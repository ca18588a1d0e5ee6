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
    union select auction_id from last_status group by all having bool_and(is_named_my(source_file))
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
