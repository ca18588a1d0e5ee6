-- One row per row of a list of holders that has a column of `terms` in words.toml. Its marks are read as yes or no.
-- `extra` is taken apart by a pattern, since DuckDB for R comes without the JSON extension.
with pairs as (
    select
        auction_id, source_file, source_row,
        unnest(regexp_extract_all(extra, '"(?:[^"\\]|\\.)*": (?:"(?:[^"\\]|\\.)*"|null)')) as pair
    from raw.license_holders
    where extra is not null
),
cells as (
    select
        auction_id, source_file, source_row,
        unescaped(regexp_extract(pair, '^"((?:[^"\\]|\\.)*)"', 1)) as key,
        unescaped(regexp_extract(pair, '^"(?:[^"\\]|\\.)*": "(.*)"$', 1)) as value
    from pairs
),
headings as (
    select key, term, place, yes, no
    from (select distinct key from cells)
    join ledger.terms on heading = regexp_replace(lower(key), '\(.*\)|[^a-z0-9]', '', 'g')
),
stated as (
    select
        auction_id, source_file, source_row, term, coalesce(trim(value), '') as text,
        case when list_contains(yes, lower(text)) then true when list_contains(no, lower(text)) then false end as mark,
        try_cast(regexp_replace(text, '[$,]', '', 'g') as decimal(18, 4)) as amount
    from cells
    join headings using (key)
    qualify row_number() over (partition by auction_id, source_file, source_row, term order by place, key) = 1
)
select
    auction_id, source_file, source_row,
    bool_or(mark) filter (term = 'set_aside') as set_aside,
    bool_or(mark) filter (term = 'designated_entity') as designated_entity,
    -- Asterisks lead to footnotes.
    nullif(rtrim(min(text) filter (term = 'withdrawer'), '* '), '') as withdrawer,
    min(amount) filter (term = 'withdrawn_amount') as withdrawn_amount,
    min(amount) filter (term = 'payment') as payment
from stated
group by all
