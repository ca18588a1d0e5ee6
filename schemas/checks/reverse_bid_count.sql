-- In a stage that has bids, each round has one for every station that was still bidding after the round before.
-- failure: A round's bids don't match the number of stations still bidding.
-- group: reverse
with due as (
    select auction_id, stage, round + 1 as round, bidding_count as stations
    from reverse_rounds
    semi join reverse_bids using (auction_id, stage)
)
select
    auction_id, round, stations = coalesce(bids, 0) as ok,
    format('stage {}: {} stations were bidding, but there are {} bids', stage, stations, coalesce(bids, 0)) as detail
from due
left join (select auction_id, stage, round, count(*) as bids from reverse_bids group by all) using (auction_id, stage, round)
