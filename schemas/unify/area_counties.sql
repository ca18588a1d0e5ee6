-- Every candidate row for a county's area in one scheme. Area 0 is none, and the Gulf of Mexico has county numbers from 99000.
with numbered as (
    select
        county_number, source_file, source_row,
        unnest([
            {scheme: 'RPC', number: rpc_number}, {scheme: 'MTA', number: mta_number}, {scheme: 'BTA', number: bta_number},
            {scheme: 'REA', number: rea_number}, {scheme: 'MEA', number: mea_number}, {scheme: 'BEA', number: ea_number},
            {scheme: 'CMA', number: cma_number}, {scheme: 'VPC', number: vpc_number}, {scheme: 'PEA', number: pea_number},
            {scheme: 'EAG, 220 MHz', number: eag_220_number},
            {scheme: 'EAG, 700 MHz', number: 700 + nullif(eag_700_number, 0)},
            {scheme: 'NWA', number: case when county_number < 99000 then 255 end},
            {scheme: 'NWA, with the Gulf', number: 511}
        ], recursive := true)
    from raw.county_list
)
select format('{}{:03d}', left(scheme, 3), number) as area, format('{:05d}', county_number) as fips, scheme, source_file, source_row
from numbered
where number > 0;
