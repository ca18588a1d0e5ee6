-- Every candidate row for a county. A list of PEAs may spell names in its own way, and any population there is not of 2000.
with listed as (select *, coalesce(bta_number, mta_number, cma_number, ea_number) is null as is_of_peas from raw.county_list)
select
    is_of_peas::integer as _priority, is_of_peas as _quiet, format('{:05d}', county_number) as fips, county, state,
    case when not is_of_peas then population end as population, source_file, source_row
from listed;
