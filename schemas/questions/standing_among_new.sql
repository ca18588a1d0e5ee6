-- Whether a list of a round's bids has earlier bids too.
-- evidence: It has most of the bids that stand from earlier rounds, or its rows of earlier rounds are in those rounds' own files. Each bid then counts once, in its own round.
-- otherwise: It has only the round's new bids.
-- reads: all_bids markets_and_bidders

-- Bids that the round before has too, or might have.
create temp table suspects as
select b.*, before.round is not null as is_repeated
from listed_bids as b
left join (select distinct source_table, round + 1 as round, product_id, bidder_id, amount from listed_bids) as before
    using (source_table, round, product_id, bidder_id, amount)
where is_repeated or is_fcc or (b.round > 1 and (source_table, b.round - 1) not in (select (source_table, round) from whole_rounds));

create temp table carried as
select distinct round, product_id, bidder_id, amount, placed < round as is_old
from stood
semi join suspects using (round);

insert into restated
with listing as (
    select source_table
    from (from carried where is_old)
    join (select distinct source_table, round from suspects) using (round)
    left join suspects using (source_table, round, product_id, bidder_id, amount)
    group by source_table
    having 2 * count(source_row) > count(*)
)
select source_table, source_file, source_row
from suspects
semi join listing using (source_table)
left join (select round, product_id, bidder_id, amount, bool_and(is_old) as is_old from carried group by all)
    using (round, product_id, bidder_id, amount)
where coalesce(is_old, is_repeated or is_fcc);

-- Rows that give an earlier round than their file's, which reading has warned of.
create temp table strays as
select source_table, source_file, source_row, round, product_id, bidder_id, amount
from listed_bids
semi join (from ledger.read_findings where code = 'round_conflict') using (source_table, source_file, source_row);

insert into restated
select source_table, source_file, source_row
from strays
semi join (from listed_bids anti join strays using (source_table, source_file, source_row))
    using (source_table, round, product_id, bidder_id, amount);

delete from ledger.read_findings
where code = 'round_conflict' and (source_table, source_file, source_row) in (select (source_table, source_file, source_row) from restated);

insert into recounts
select source_table, source_file, round, count(*) filter (r.source_row is null), bool_or(s.source_row is null)
from listed_bids
semi join restated using (source_table, source_file)
left join restated as r using (source_table, source_file, source_row)
left join strays as s using (source_table, source_file, source_row, round)
group by source_table, source_file, round;

insert into found by name
select
    'decided' as code, min(source_file) as source_file, source_table,
    'lists earlier bids among the new ones, so those were left out' || and_others(count(distinct source_file)) as message
from restated
group by source_table;
