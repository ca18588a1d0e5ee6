-- One row per auction and origin, as in `outcomes`, with a list of its figures beside the announced ones.
-- A figure's `ok` is NULL where the files can't supply it, or where the registry doesn't know what they should give.
-- size: small
with announced as (
    select auction_id, list({
        figure: figure, announced: announced, in_rounds: in_rounds, reason: reason, source: source,
        is_unexplained: (auction_id, figure) in (select (auction_id, figure) from ledger.unexplained)
    }) as figures
    from ledger.announced
    semi join ledger.real_auctions using (auction_id)
    group by all
),
paired as (
    select
        * exclude (figures),
        list_transform(figures, lambda f: struct_insert(
            f,
            due := case origin when 'awards' then f.announced else f.in_rounds end,
            found := case
                when is_final is not true then null
                when f.figure = 'rounds' then rounds
                when is_a_part then null
                when f.figure = 'licenses_offered' then licenses_offered
                when f.figure = 'licenses_won' and not has_unsized_package then licenses_sold
                when f.figure = 'qualified_bidders' and not own_downloads then qualified_bidders
                when f.figure = 'winning_bidders' and not own_downloads then winners
                when f.figure = 'gross' then gross
                when f.figure = 'net' then net
                when f.figure = 'winning_stations' then winning_stations
                when f.figure = 'compensation' then compensation
            end::decimal(18, 4)
        )) as figures
    from ledger.outcomes
    left join announced using (auction_id)
)
-- The FCC often announced a net with cents in whole dollars.
select * replace (list_transform(figures, lambda f: struct_insert(f, ok := f.due in (f.found, round(f.found), floor(f.found)))) as figures)
from paired
