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
