-- Which digits of an unknown name are the round.
-- evidence: They vary among the files whose names differ only in digits, and agree with the rounds in the rows. A file with the same digits as one of those is of its round.
-- otherwise: The round of `--round`, or an error.
-- skip_unless: open_files
create temp table latest as
select
    source_file, stored_table, shape, digits, max(stated_round) as latest,
    coalesce(source_table, stored_table) as kind, kind in ('all_bids', 'maximum_eligibility') as states_its_round
from (select source_file, stored_table, stated_round from round_rows)
full join (select source_file, stored_table, source_table from placements) using (source_file, stored_table)
join named_files using (source_file)
group by all;

create temp table digit_rounds as
with runs as (select *, unnest(digits) as run, generate_subscripts(digits, 1) as place from latest),
-- The auction's number may run into the round's, as in 20012H.
candidates as (
    select *, try_cast(run as integer) as number, false as is_cut from runs
    union all
    select runs.*, try_cast(regexp_extract(run, '^0*' || abs(auction_id) || '(\d+)$', 1) as integer), true
    from runs, (select min(auction_id) as auction_id from files)
),
-- High bids have the round of the latest bid, which is the file's own unless nobody bid in it.
agreeing as (
    select shape, kind, place, is_cut
    from candidates
    group by all
    having count(number) = count(*) and bool_and(number >= latest)
        and 2 * count(*) filter (number = latest) >= count(latest)
        and (bool_and(states_its_round) or count(distinct number) > 1)
)
select digits, min(number) as found_round
from candidates
semi join agreeing using (shape, kind, place, is_cut)
group by digits
having count(distinct number) = 1;

create temp table found_rounds as
select source_file, stored_table, found_round
from latest
join digit_rounds using (digits)
semi join (from placements where round_is_open) using (source_file, stored_table)
where found_round >= coalesce(latest, 0);

update placements as p set round = found_round
from found_rounds as f
where (p.source_file, p.stored_table) = (f.source_file, f.stored_table);

insert into found by name
select
    'decided' as code, min(source_file) as source_file,
    format('took its round, {}, from the digits in its name, which agree with the rounds in the rows',
        arg_min(found_round, source_file)) || and_others(count(*)) as message
from found_rounds
having count(*) > 0;
