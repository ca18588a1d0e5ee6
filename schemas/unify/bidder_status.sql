-- Every copy of every bidder's state in a round.
select
    round, bidder_id, bidder_name, max_elig as eligibility, required_act as required_activity,
    current_activity as activity, rmng_waivr as waivers_remaining, rmng_withdrawals as withdrawals_remaining,
    case when upper(waivr_ind) not in (select letter from idle_letters where not is_access)
        then coalesce(told_letter, waivr_ind) end as waiver_type,
    source_file, source_row, is_ambiguous as _vague
from staging.maximum_eligibility
left join told_waivers using (round, bidder_id)
where not is_fcc;

-- Four Access tables make up one copy: the first table and row with a value give it. The last two list only some bidders.
select
    round, bidder_id, source_file, bool_or(is_ambiguous) as _vague, min(precedence) > 2 as _lenient,
    arg_min(columns(* exclude (round, bidder_id, source_file, is_ambiguous, is_fcc, precedence)), precedence * 1e12 + s.source_row)
from (
    select
        1 as precedence, round, bidder_id, bidder_name, current_eligibility as eligibility, initial_eligibility,
        waivers_remaining, withdrawals_remaining, is_ambiguous, is_fcc, source_file, source_row
    from staging.eligibility_of_bidders
    union all by name
    select
        2 as precedence, round, bidder_id, bidder_name, new_bids, total_high_bids,
        case when upper(waiver_type) not in (select letter from idle_letters where is_access) then waiver_type end as waiver_type,
        gross_high_bids as commitment, net_high_bids as net_commitment, current_activity as activity, required_activity,
        is_ambiguous, is_fcc, source_file, source_row
    from staging.activity_of_bidders
    union all by name
    select
        3 as precedence, round, bidder_id, bidder as bidder_name, remaining_waivers as waivers_remaining,
        case when upper(waiver_type) not in (select letter from idle_letters where is_access) then waiver_type end as waiver_type,
        is_ambiguous, is_fcc, source_file, source_row
    from staging.waiver_statistics
    union all by name
    select
        4 as precedence, round, bidder_id, bidder_who_reduced as bidder_name, current_eligibility as eligibility,
        reduction_amt as eligibility_reduction, is_ambiguous, is_fcc, source_file, source_row
    from staging.bidders_who_reduced
) as s
-- A waiver or reduction under an ambiguous name would make a third bidder out of two.
where not is_fcc and bidder_id is not null and (precedence <= 2 or not is_ambiguous)
group by round, bidder_id, source_file, case when is_ambiguous then s.source_row end;

select
    round, bidder_id, bidder as bidder_name, eligibility, required_activity,
    activity, commitment, net_commitment, processed_activity, commitment_discount_capped,
    commitment_discount_uncapped, req_commitment, req_net_commitment, next_round_eligibility,
    next_round_required_activity, source_file, source_row, bidder_id as _scope,
    true as _yields
from staging.my_bidder_status;
