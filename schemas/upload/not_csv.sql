-- The file is in CSV format.
-- rounds: all
select line, fault is null as ok, fault as detail from lines
