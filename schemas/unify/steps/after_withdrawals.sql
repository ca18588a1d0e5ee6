-- The high bids as they stood after each round's withdrawals. A template for raw.high_bids.
-- requires: early_lists
with listed as (
    select *, (source_file, source_row) in (select (source_file, source_row) from still_listed) as is_withdrawn
    from ($rows)
    anti join (from early_lists where is_outdated) using (source_file, round)
)
select * exclude (is_withdrawn) from listed where not is_withdrawn
union all by name
select auction_id, round, market, freq_block, sub_market, source_file, source_row from listed where is_withdrawn
