-- Whether My Results leaves out the products that a bidder first won in the round, as its notice says.
-- evidence: The next round's bids give a processed demand that the results lack. The holding is then in `results`, with that bid's row as its source.
-- otherwise: With no next round, what depends on such a holding is NULL, and a warning says if the commitment shows one.
-- reads: my_bids
-- skip_unless: clock_results
insert into first_won
select
    round - 1, product_id, product_market, product_block, bidder_id, bidder, prev_round_processed_demand, round_opening_price,
    source_file, source_row
from staging.my_bids as b
semi join (select round + 1 as round from ledger.parts where source_table = 'my_results') using (round)
anti join (select round + 1 as round, product_id, bidder_id from staging.my_results) using (round, product_id, bidder_id)
where prev_round_processed_demand > 0
qualify row_number() over (partition by round, product_id, bidder_id order by source_file, source_row) = 1;

-- For that round, such a file is now a part of a copy of the results.
insert into ledger.parts by name
select
    'my_results' as source_table, source_file, round, count(*) as rows_kept, true as is_a_part, false as damaged,
    false as rows_lost, false as doubtful
from first_won
group by source_file, round;

insert into found by name
select
    'decided' as code, min(source_file) as source_file, 'my_results' as source_table,
    'gives holdings that the results of the round before leave out; added them' || and_others(count(distinct source_file)) as message
from first_won
having count(*) > 0;
