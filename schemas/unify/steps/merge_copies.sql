-- From every copy of some rounds' rows, each fact once. A template; the $$names are filled in per table.
--
-- Besides the table's columns, a row of `given` may have:
--   _scope   the part of a round for which one copy is chosen: a clock bidder, a clock product
--   _pair    what pairs the row with its duplicates, in place of the table's key
--   _detail  what tells apart rows that share a key
--   _taken   how late a download is
--   _yields  in a download from an open round, the row gives way to a download from the closed round
--   _holder  a duplicate with another holder describes another bid, and fills nothing in
--   _hidden  the row is compared with its duplicates, but is not part of the table
--   _vague   its bidder is ambiguous, so it can't be paired with a duplicate
--   _optional other copies need not list the row
--   _lenient its copy need not list the same rows as the others

create or replace temp table given as
select * replace (coalesce(_scope, '') as _scope), coalesce(_pair, concat_ws(', bidder ', $key)) as _key from ($given);

create or replace temp table ranking as
with counted as (
    select
        round, _scope, source_file,
        count(distinct hash(_key, _detail)) as facts,
        sum($dollars) as dollars,
        max(_taken) as taken,
        coalesce(bool_or(_yields), false) as yields,
        coalesce(bool_or(_vague), false) as vague,
        coalesce(bool_and(_lenient), false) as lenient
    from given
    group by all
),
dated as (
    select
        *,
        provisional and coalesce((yields and bool_or(not provisional) over duplicates) or taken < max(taken) over duplicates, false)
            as superseded
    from counted
    join (from copies where target = '$table') using (round, source_file)
    window duplicates as (partition by round, _scope)
)
select
    round, _scope, source_file, damaged, vague, lenient or is_a_part as lenient, superseded, piece_kind,
    count(*) over (partition by round, _scope, facts, dollars) > 1 as has_its_double,
    row_number() over best as rank,
    first_value(source_file) over best as best_file,
    first_value(damaged) over best as best_damaged
from dated
window best as (partition by round, _scope order by $rank_leader);

-- A file of the best one's kind that has no key of any better file continues the list. One with as many rows and
-- dollars as another is that one with its keys spelled otherwise.
create or replace temp table pieces as
with alike as (
    from ranking
    where not superseded
    qualify piece_kind = arg_min_null(piece_kind, rank) over (partition by round, _scope)
        and count(*) over (partition by round, _scope, piece_kind) > 1
)
select round, _scope, source_file, best_file
from (select *, min(rank) over (partition by round, _scope, _key) as first_rank from given join alike using (round, _scope, source_file))
where rank > 1
group by all
having bool_and(rank = first_rank and not has_its_double);

update ranking set rank = 1 where (round, _scope, source_file) in (select (round, _scope, source_file) from pieces);

insert into found by name
select distinct 'appended' as code, source_file, best_file as other_file, format('continues {}', best_file) as message
from pieces
anti join (from found where code = 'appended') using (source_file);

-- The rows that share a round, _scope and _fact are duplicates.
create or replace temp table ranked as
with current as (
    from given join (from ranking where not superseded) using (round, _scope, source_file)
    where rank = 1 or _vague is not true
),
repeated as (
    select distinct round, _scope, _key from current group by round, _scope, _key, rank having count(*) > 1
)
select *, _key as _fact from current anti join repeated using (round, _scope, _key)
union all
select
    *,
    concat_ws('#', _key, _detail, row_number() over (partition by round, _scope, _key, _detail, rank order by source_row))
from current semi join repeated using (round, _scope, _key);

create or replace temp table facts as
select
    round, _scope, _fact,
    min(rank) as rank,
    count(*) as duplicates,
    $any_column_differs as disputed
from ranked
group by all;

-- Only a damaged best copy takes whole rows from the others.
create or replace temp table merged as
with leaders as (from ranked semi join facts using (round, _scope, _fact, rank) where rank = 1 or best_damaged),
fills as (
    select round, _scope, _fact, $best_of_duplicates
    from ranked as duplicate
    join (select round, _scope, _fact, _holder, _hidden, rank from leaders) as leader using (round, _scope, _fact)
    where duplicate.rank > leader.rank and coalesce(duplicate._holder = leader._holder, true)
        and coalesce(duplicate._hidden, false) = coalesce(leader._hidden, false)
    group by all
)
select leaders.* replace ($filled_in) from leaders left join fills using (round, _scope, _fact);

insert into found by name
with duplicates as (
    select * replace ((round, _scope, _fact) as _fact), round as _round
    from ranked semi join (from facts where disputed) using (round, _scope, _fact)
)
select
    code, _round as round, source_file, source_row, "column", value, other_file,
    format('$table, round {}, {}: {} has {}, but {} has {}; used the first', _round, _key, other_file, used, source_file, value)
        as message
from $differences
where value <> used;

insert into found by name
with lone as (
    from ranked semi join (
        from facts
        join (select round, _scope, count(distinct rank) as copies from ranking where not superseded group by all) using (round, _scope)
        where duplicates < copies
    ) using (round, _scope, _fact, rank)
    where _hidden is not true and _optional is not true and not lenient
)
select
    'row_not_in_copy' as code, row.round, row.source_file, row.source_row, row._key as value,
    other.source_file as other_file,
    format('$table, round {}, {}: is in {}, but not in {}; {}', row.round, row._key, row.source_file, other.source_file,
        case when row.rank = 1 or row.best_damaged then 'kept it' else 'left it out' end) as message
from lone as row
join (select distinct on (round, _scope, rank) * from ranking order by source_file <> best_file) as other
    on other.round = row.round and other._scope = row._scope
anti join ranked as duplicate
    on duplicate.round = row.round and duplicate._scope = row._scope and duplicate._fact = row._fact and duplicate.rank = other.rank
where not (other.superseded or other.damaged or other.vague or other.lenient);

insert into found by name
select
    'superseded' as code, round, source_file,
    format('$table, round {}: used the later download {}', round, min(best_file)) as message
from ranking
where superseded
group by round, source_file;
