-- The usual case of merge_copies.sql, in one join: each round's two copies are sound, list the same rows once and
-- agree. The last query says whether that is so; if not, `merged` is of no use. A template, like that one.
create or replace temp table merged as
with pairs as (
    select round, source_file, row_number() over (partition by round order by preference) as rank from distinct_$table
),
keyed as (
    select *, hash(_scope, _pair, case when _pair is null then hash($key) end) as _key
    from ($given) join pairs using (round, source_file)
)
select
    leaders.* replace ($filled_in),
    fills._key is not null
        and leaders._vague is not true and fills._vague is not true
        and coalesce(leaders._hidden, false) = coalesce(fills._hidden, false)
        and (leaders._holder <> fills._holder or $pair_differs) is not true as _agrees
from (from keyed where rank = 1) as leaders
left join (from keyed where rank = 2) as fills using (round, _key);

select coalesce(bool_and(agrees and sound and fewest = most and most = found), false)
from (select round, count(*) as found, bool_and(_agrees) and count(distinct _key) = found as agrees from merged group by all)
join (
    select round, not bool_or(is_unsure) as sound, min(row_count) as fewest, max(row_count) as most
    from distinct_$table
    group by all
) using (round);
