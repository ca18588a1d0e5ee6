-- The name that ledger.raw_tables had up to release 0.4.
select * rename (no_substitute as no_twin) from ledger.raw_tables
