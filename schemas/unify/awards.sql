-- Every candidate row for a license in a final file.
select
    license, coalesce(market_number, nullif(regexp_extract(license, '^(.+)-[^-]+$', 1), '')) as market,
    coalesce(block, nullif(regexp_extract(license, '-([^-]+)$', 1), '')) as block,
    bidder_id, bidder as bidder_name, gross_license_price as amount,
    net_license_price as net_amount, source_file, source_row
from staging.results_by_license;
