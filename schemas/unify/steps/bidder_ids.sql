-- How the bidders that files give only by name or account get their bidder_id.

create table numbered_accounts as
select bidder_num, fcc_acct, min(source_file) as source_file, arg_min(source_row, source_file) as source_row
from (
    select bidder_num, fcc_acct, source_file, min(source_row) as source_row
    from (
        select bidder_num, fcc_acct, source_file, source_row from raw.bidder_cross_reference
        union all select bidder_num, fcc_acct, source_file, source_row from raw.maximum_eligibility
        union all select bidder_num, fcc_acct, source_file, source_row from raw.all_bids
        union all select bidder_num, fcc_acct, source_file, source_row from raw.high_bids
        union all select bidder_num, fcc_acct, source_file, source_row from raw.withdrawals
    )
    group by all
)
where not is_fcc_number(bidder_num)
group by all;

-- One row per name and account in the Access tables, with '' for one that a table doesn't give.
create table tracked_bidders as
with mentions as (
    select coalesce(name, '') as name, coalesce(account, '') as account, min((source_file, source_row)) as seen_at
    from (
        select bidder_name as name, fcc_acct as account, source_file, source_row from raw.eligibility_of_bidders
        union all select bidder_name, fcc_acct, source_file, source_row from raw.activity_of_bidders
        union all select high_bidder, null, source_file, source_row from raw.high_bids_by_market
        union all select bidder, null, source_file, source_row from raw.markets_and_bidders
        union all select bidder, null, source_file, source_row from raw.withdrawal_statistics
        union all select bidder, null, source_file, source_row from raw.waiver_statistics
        union all select bidder_who_reduced, null, source_file, source_row from raw.bidders_who_reduced
    )
    where not is_fcc_name(coalesce(name, account))
    group by all
),
by_account as (
    select fcc_acct as account, min(bidder_num)::varchar as id
    from numbered_accounts
    group by all
    having count(distinct bidder_num) = 1
),
listed as (
    select distinct name_key(co_name) as key, bidder_num::varchar as id
    from raw.bidder_cross_reference
    where not is_fcc_number(bidder_num)
),
by_name as (select key, min(id) as id from listed group by key having count(*) = 1),
with_account as (
    select name, account, coalesce(a.id, n.id, account) as id
    from mentions
    left join by_account as a using (account)
    left join by_name as n on n.key = name_key(name)
    where account <> ''
),
candidates as (
    select key, list(distinct id order by id) as ids
    from (from listed union all select name_key(name), id from with_account)
    group by key
)
select
    name,
    account,
    coalesce(w.id, case when len(c.ids) = 1 then c.ids[1] end, name) as bidder_id,
    w.id is null and coalesce(len(c.ids) > 1, false) as ambiguous,
    c.ids as candidates,
    seen_at[1] as source_file,
    seen_at[2] as source_row
from mentions
left join with_account as w using (name, account)
left join candidates as c on c.key = name_key(name);

create table clock_mentions as
select bidder, frn, source_file, min(source_row) as source_row
from (
    select bidder, frn, source_file, source_row from raw.my_bidder_status
    union all select bidder, frn, source_file, source_row from raw.my_bidder_markets
    union all select bidder, frn, source_file, source_row from raw.my_results
    union all select bidder, frn, source_file, source_row from raw.my_bids
)
group by all;

-- One row per name that some clock row gives with no FRN.
create table clock_names as
with frns as (select lower(bidder) as name, list(distinct frn order by frn) as candidates from clock_mentions where frn is not null group by all)
select
    bidder,
    case when len(candidates) = 1 then candidates[1] else bidder end as bidder_id,
    coalesce(len(candidates) > 1, false) as ambiguous,
    candidates,
    min(source_file) as source_file,
    arg_min(source_row, source_file) as source_row
from clock_mentions
left join frns on name = lower(bidder)
where frn is null
group by bidder, candidates;
