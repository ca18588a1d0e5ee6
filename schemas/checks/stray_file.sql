-- The tables' folders hold no Parquet file but the dataset's own. pandas, polars and plain DuckDB would read its rows too.
-- failure: A table's folder has a Parquet file that is no part of the dataset.
-- group: completeness
select false as ok, format('{} is no part of the dataset; remove it', path) as detail from ledger.stray_files
union all
select true, null where not exists (from ledger.stray_files)
