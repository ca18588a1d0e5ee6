-- One row per list of holders whose licenses have neither a name nor an area's code, so that other files can't be matched to it.
select
    'odd_value' as code, source_file, min(source_row) as source_row, min(product_id) as value,
    format('{} not a license''s name or an area''s code, so product_id is only that text: {}', values_are(count(*)),
        first_few(list(product_id))) as message
from staging.license_holders
semi join (from staging.products where area is null and not is_package) using (product_id)
where not regexp_matches(coalesce(license_name, ''), '\pL')
group by source_file;

-- And one per list in which a bidder's name comes both with and without a footnote's mark.
with names as (select source_file, high_bidder as name, min(source_row) as source_row from staging.license_holders where is_held group by all)
select
    'odd_value' as code, source_file, min(marked.source_row) as source_row, 'high_bidder' as "column", min(marked.name) as value,
    format('{} another bidder''s name with a footnote''s mark: {}', values_are(count(*)), first_few(list(marked.name))) as message
from names as marked
semi join (select source_file, name as bare from names) as plain
    on plain.source_file = marked.source_file and bare <> name and bare = trim(name, '*†‡ ')
group by source_file;
