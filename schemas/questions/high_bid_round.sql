-- Whether a high bid's round is its own or the file's.
-- evidence: Every row has the file's round, though some of those bids stood before, or were not placed in it. `bid_round` is then the round in which the bid was placed, or NULL.
-- otherwise: It is the bid's own.
-- reads: high_bids
-- skip_unless: odd_high_bids
create table placed_rounds as
with held as (from staging.high_bids where is_held and bid_round is not null),
bids as (select product_id, bidder_id, bid_amt, min(round) as bid_in from staging.all_bids group by all),
spans as (
    select
        product_id, bidder_id, bid_amt, min(round) as first_round, max(round) as last_round,
        bool_or(num_of_bids = 0) as drew_no_bid, min(source_file) as source_file
    from held
    where not exists (from held where bid_round <> round)
    group by all
),
judged as (
    select
        *,
        first_round in (select round from whole_rounds where source_table = 'all_bids') as has_its_bids,
        first_round = 1 or first_round - 1 in (select round from whole_rounds where source_table = 'high_bids') as is_seen_to_come
    from spans
    left join bids using (product_id, bidder_id, bid_amt)
)
select
    product_id, bidder_id, bid_amt, source_file,
    case when bid_in <= first_round then bid_in when is_seen_to_come then first_round end as placed
from judged
-- One or two high bids that no bid leads to may be slips. Late in an auction, ten licenses are not all bid on in one round.
qualify bool_or(last_round > first_round or (not is_seen_to_come and drew_no_bid)) over ()
    or count(*) filter (not is_seen_to_come and has_its_bids and bid_in is distinct from first_round) over () >= 3
    or count(*) filter (first_round > 5 and not has_its_bids and not is_seen_to_come) over () >= 10;

insert into found by name
select
    'decided' as code, min(source_file) as source_file, 'high_bids' as source_table,
    'the round in its rows is that of the file, and not of the bid; so too in the other files of high bids' as message
from placed_rounds
having count(*) > 0;

select count(*) > 0 as restamped_bids from placed_rounds;
