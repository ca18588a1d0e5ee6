-- Where the questions about rows leave their answers. Each is empty where the answer is the usual one.
-- reads: all_bids high_bids withdrawals maximum_eligibility markets_and_bidders withdrawal_statistics
-- reads: my_bids my_results activity_of_bidders eligibility_of_bidders waiver_statistics bidders_who_reduced

-- The letters that mean no waiver, in the Access files or in the round files.
create table idle_letters (is_access boolean, letter varchar);

-- An Access file's A or P, where a round file has a letter that says less.
create table told_waivers (round integer, bidder_id varchar, told_letter varchar);

-- The rows that repeat an earlier bid or withdrawal.
create table restated (source_table varchar, source_file varchar, source_row bigint);

-- The round of a withdrawal, and that of its bid.
create table redated (source_table varchar, source_file varchar, source_row bigint, act_round integer, placed_in integer);

-- The clock holdings that only the next round's bids show.
create table first_won (
    round integer, product_id varchar, market varchar, block varchar, bidder_id varchar, bidder_name varchar, quantity bigint,
    amount decimal(18, 4), source_file varchar, source_row bigint
);

-- The rounds of each table from which no row was lost.
create view whole_rounds as select distinct source_table, round from ledger.parts where not (rows_lost or is_set_aside);

-- The rows that a file has of a round, after all that.
create table recounts (source_table varchar, source_file varchar, round integer, row_count bigint, is_own_round boolean);
