-- One row per clock bidder and round whose results are worth less than its commitment. By the notice, my_results lists
-- only the products that the bidder held in the round before, so a newly won one may have no row, unless the next
-- round's bids have shown it.
with listed as (
    select round, frn, source_file, sum(processed_demand * posted_price) + coalesce(any_value(added), 0) as worth
    from raw.my_results
    left join (select round, bidder_id as frn, sum(quantity * amount) as added from first_won group by all) using (round, frn)
    anti join (from ledger.parts where damaged) using (source_file)
    group by round, frn, source_file
    having count(posted_price) = count(*)
    qualify row_number() over (partition by round, frn order by worth desc, source_file) = 1
)
select
    'holdings_missing' as code, round, listed.source_file, frn as value, min(s.source_file) as other_file,
    format('bidder {} holds ${:,} here in round {}, but its commitment is ${:,}; results and winners lack the rest',
        frn, worth::bigint, round, min(commitment)::bigint) as message
from listed
join raw.my_bidder_status as s using (round, frn)
group by round, frn, listed.source_file, worth
having min(commitment) > worth;
