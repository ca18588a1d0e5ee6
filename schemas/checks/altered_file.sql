-- Each of the dataset's files has the hash that datapackage.json gives for it.
-- group: completeness
select is_intact as ok, format('{} is missing, or was changed after it was written', path) as detail from ledger.verified_files
