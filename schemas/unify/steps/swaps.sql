-- One row per file whose stored dates are not in the order that was decided. The last query names their raw tables.
-- skip_unless: open_dates
create table swaps as
select path as source_file, case when why_day_first is null then 'assumed' else 'assumed day' end as new_order
from files
join date_orders using (format)
where date_order like 'assumed%' and date_order <> new_order;

create or replace view "corrected files" as
select f.* replace (coalesce(new_order, date_order) as date_order) from files as f left join swaps on source_file = path;

select distinct source_table from ledger.parts semi join swaps using (source_file);
