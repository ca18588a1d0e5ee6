-- One row per SMR round and bidder whose published eligibility is lower than in the round before.
from (
    select
        auction_id, round, bidder_id, now.bidder_name, now.eligibility,
        coalesce(
            before.eligibility - now.eligibility,
            now.eligibility_reduction,
            case when round = 1 then now.initial_eligibility - now.eligibility end
        ) as eligibility_reduction
    from bidder_status as now
    semi join (from auctions where format = 'smr') using (auction_id)
    left join (select * replace (round + 1 as round) from bidder_status) as before using (auction_id, round, bidder_id)
)
where eligibility_reduction > 0
