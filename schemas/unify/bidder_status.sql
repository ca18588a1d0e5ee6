-- Every copy of every bidder's state in a round. Four Access tables make up one copy.
select
    round, bidder_num::varchar as bidder_id, max_elig as eligibility, required_act as required_activity,
    current_activity as activity, rmng_waivr as waivers_remaining, waivr_ind as waiver_type,
    rmng_withdrawals as withdrawals_remaining, source_file, source_row
from raw.maximum_eligibility
where not is_fcc_number(bidder_num)

union all by name
select
    round, t.bidder_id, min(nullif(name, '')) as bidder_name, s.source_file,
    bool_or(t.ambiguous) as _vague,
    arg_min(s.source_row, (precedence, s.source_row)) as source_row,
    arg_min(
        columns(s.* exclude (round, name, account, source_file, source_row, precedence)), (precedence, s.source_row)
    )
from (
    select
        1 as precedence, round, coalesce(bidder_name, '') as name, coalesce(fcc_acct, '') as account,
        current_eligibility as eligibility, initial_eligibility, waivers_remaining, withdrawals_remaining,
        source_file, source_row
    from raw.eligibility_of_bidders
    union all by name
    select
        2 as precedence, round, coalesce(bidder_name, '') as name, coalesce(fcc_acct, '') as account,
        waiver_type, new_bids, total_high_bids, gross_high_bids as commitment, net_high_bids as net_commitment,
        current_activity as activity, required_activity, source_file, source_row
    from raw.activity_of_bidders
    union all by name
    select
        3 as precedence, round, bidder as name, '' as account, waiver_type,
        remaining_waivers as waivers_remaining, source_file, source_row
    from raw.waiver_statistics
    union all by name
    select
        4 as precedence, round, bidder_who_reduced as name, '' as account, current_eligibility as eligibility,
        reduction_amt as eligibility_reduction, source_file, source_row
    from raw.bidders_who_reduced
) as s
join tracked_bidders as t using (name, account)
-- A waiver or reduction under an ambiguous name would make a third bidder out of two.
where precedence <= 2 or not t.ambiguous
group by round, t.bidder_id, s.source_file, case when t.ambiguous then s.source_row end

union all by name
select
    round, coalesce(frn, n.bidder_id) as bidder_id, bidder as bidder_name, eligibility, required_activity,
    activity, commitment, net_commitment, processed_activity, commitment_discount_capped,
    commitment_discount_uncapped, req_commitment, req_net_commitment, next_round_eligibility,
    next_round_required_activity, s.source_file, s.source_row, coalesce(frn, n.bidder_id) as _scope,
    true as _yields
from raw.my_bidder_status as s
left join clock_names as n using (bidder)
