-- Where the questions about rows leave their answers. Each is empty where the answer is the usual one.
-- reads: all_bids withdrawals maximum_eligibility markets_and_bidders withdrawal_statistics
-- reads: activity_of_bidders eligibility_of_bidders waiver_statistics bidders_who_reduced

-- The letters that mean no waiver, in the Access files or in the round files.
create table idle_letters (is_access boolean, letter varchar);

-- An Access file's A or P, where a round file has a letter that says less.
create table told_waivers (round integer, bidder_id varchar, told_letter varchar);

-- The rows that repeat an earlier bid or withdrawal.
create table restated (source_table varchar, source_file varchar, source_row bigint);

-- The round of a withdrawal, and that of its bid.
create table redated (source_table varchar, source_file varchar, source_row bigint, act_round integer, placed_in integer);

-- The rows that a file has of a round, after all that.
create table recounts (source_table varchar, source_file varchar, round integer, row_count bigint, is_own_round boolean);
