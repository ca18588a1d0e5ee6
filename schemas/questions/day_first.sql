-- Whether dates that could be read both ways put the day first.
-- evidence: The auction's other files of that format, the order of its rounds, and its dates in the registry.
-- otherwise: The month is first.
-- skip_unless: open_dates
create table date_orders as
with formats as (
    select format, bool_or(date_order = 'month') as shows_month, min(path) filter (date_order = 'day') as day_file
    from files
    group by all
    having bool_or(date_order like 'assumed%')
),
dated as (
    select distinct format, date_order, round, day
    from (
        select source_file, round, date as day from raw.all_bids
        union all select source_file, bid_round, date from raw.high_bids where bid_amt > 0 and bid_round > 0
        union all select source_file, null, date from raw.withdrawals
        union all select source_file, null, date from raw.license_holders
        union all select source_file, round, round_date::date from raw.round_statistics
        union all select source_file, round, entered_date from raw.my_bids
    )
    join files on path = source_file
    where year(day) > 1990
),
-- A format's dates as they would be in either order. Another format's are no evidence: a program may have swapped them.
readings as (
    select distinct
        format, is_day_first, round, coalesce(date_order like 'assumed%', false) as is_open,
        case when is_open and is_day_first <> (date_order = 'assumed day') then swapped(day)::date else day end as day
    from formats join dated using (format), (values (true), (false)) as orders (is_day_first)
),
judged as (
    select
        format, is_day_first,
        -- A round doesn't come before the one before it, nor weeks after.
        coalesce(day < lag(day) over rounds or (round - lag(round) over rounds <= 1 and day - lag(day) over rounds > 21), false)
            and round is not null as is_out_of_order,
        is_open and coalesce(day between coalesce(start_date, end_date) - 14 and end_date + 14, false) as is_in_season
    from readings, registered
    window rounds as (partition by format, is_day_first, round is null order by round, day)
),
weighed as (
    select
        format,
        sum(is_out_of_order::integer * case when is_day_first then -1 else 1 end) as by_rounds,
        sum(is_in_season::integer * case when is_day_first then 1 else -1 end) as by_registry
    from judged
    group by all
)
select
    format, day_file,
    case
        when shows_month or by_rounds < 0 then null
        when day_file is not null then day_file || ' has the day first'
        when by_rounds > 0 then 'only then do the rounds follow one another'
        when by_registry > 0 then 'only then do they fall in the days of the auction'
    end as why_day_first
from formats
left join weighed using (format);

insert into found by name
select
    'day_first' as code, min(path) as source_file,
    'its dates were read day first, since ' || why_day_first || and_others(count(*)) as message
from files
join date_orders using (format)
where date_order like 'assumed%' and why_day_first is not null
group by format, why_day_first
union all by name
select
    'date_order' as code, path as source_file, day_file as other_file,
    format('its dates were read month first, but {} has the day first; if these do too, say date_order = "day" in fcc-rounds.toml', day_file)
        as message
from files
join date_orders using (format)
where date_order like 'assumed%' and why_day_first is null and day_file is not null;
