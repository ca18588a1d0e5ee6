-- Each of the dataset's files has the hash that datapackage.json gives for it.
-- failure: A file of the dataset is not as it was written.
-- group: completeness
select is_intact as ok, format('{} is missing, or was changed after it was written', path) as detail from ledger.verified_files
