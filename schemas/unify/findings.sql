-- What reading found, with an error made a warning where another copy supplies the data; then what unifying found.
with of_reading as (
    select
        r.* replace (
            case when duplicate is not null and r.severity = 'error' then 'warning' else r.severity end as severity,
            case when duplicate is not null and r.severity = 'error' then message || '; used ' || duplicate || ' instead' else message end
                as message
        ),
        coalesce(d.round, case when f.first_round = f.last_round then f.last_round end) as round,
        case when r.severity = 'error' then duplicate end as repaired_from,
        guess
    from ledger.read_findings as r
    join files as f on f.path = r.source_file
    join kinds using (code)
    left join damage as d on d.source_file = r.source_file and d.source_table is not distinct from r.source_table
    where not is_internal
),
listed as (
    from of_reading where guess is distinct from 'header'
    union all by name
    -- A guess stands once for all the files that share the header. Nothing rests on a copy that was left out.
    (
        select * replace (
            message || case when count(*) over alike > 1 then format('; so too in {}', named_others(
                list(parse_filename(source_file)) over (alike order by source_file rows between 1 following and unbounded following)
            )) else '' end as message
        )
        from of_reading
        anti join (select source_file from ledger.parts where round is not null group by all having bool_and(is_set_aside))
            using (source_file)
        where guess = 'header'
        window alike as (partition by code, value, message)
        qualify row_number() over (alike order by source_file) = 1
    )
    union all by name
    select found.* exclude (severity), kinds.severity, guess from found join kinds using (code)
),
-- Two files of one table and format are of two rounds, as far as we know, and --round would make conflicting copies of them.
advice as (
    select
        case when count(distinct source_file) <= count(distinct (source_table, format))
            then '; convert it on its own, with --round'
            else '; put the files of each round in a folder with a name like round_012'
        end as for_no_round
    from listed
    join files on path = source_file
    where code = 'no_round'
)
select listed.* replace (
    message || case
        when code = 'no_round' then for_no_round || ', or run fcc-rounds draft'
        when code = 'no_auction' then ', or run fcc-rounds draft'
        when code in ('unknown_layout', 'unknown_table') then '. To say what it is, run fcc-rounds draft.'
        when guess = 'copy' and coalesce(other_file = source_file, true) then ''
        when guess is not null then '. To confirm or correct that, run fcc-rounds draft.'
        else ''
    end as message
)
from listed, advice
