-- From every candidate row for a key, one row: each column takes the value of the best candidate that has one. A template.
-- A candidate that is _quiet fills in what others lack, and is no cause for a warning where it differs.

create table $table as
select $key, $best_of_candidates
from candidates group by all;

-- Whether compare_values.sql has anything to compare.
select $has_values and count(*) > count(distinct ($key)) from candidates where _quiet is not true;
