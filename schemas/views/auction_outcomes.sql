-- One row per auction: what it sold, and whether that is what was announced.
-- The figures are those of its awards if it has them, else of its last round.
-- order: auction_id
with judged as (
    select
        auction_id, max(licenses_offered) as licenses_offered, flatten(list(figures) filter (figures is not null)) as figures,
        first({closed: closed, sold: licenses_sold, winners: winners, gross: gross, net: net} order by origin) as best
    from ledger.comparisons
    group by auction_id
),
announced as (
    select
        auction_id, max(announced) filter (figure = 'gross') as announced_gross,
        max(announced) filter (figure = 'net') as announced_net,
        string_agg(figure || ': ' || reason, '; ' order by figure) as known_differences
    from ledger.announced
    semi join ledger.real_auctions using (auction_id)
    group by all
),
caveats as (
    select auction_id, caveat, caveat_source from ledger.caveats semi join ledger.real_auctions using (auction_id)
    union all select auction_id, 'Simulated: it has rows of the sample files, whose bids are invented.', null from ledger.simulated
)
select
    a.auction_id, licenses_offered, best.sold as licenses_sold, best.winners, best.gross, best.net,
    best.closed as auction_closed, announced_gross, announced_net,
    case
        when len(list_filter(figures, lambda f: not f.ok or (f.is_unexplained and f.found <> f.announced))) > 0 then 'differs'
        when len(list_filter(figures, lambda f: f.ok and f.figure in ('gross', 'net', 'compensation'))) > 0 then 'dollars agree'
        when len(list_filter(figures, lambda f: f.ok)) > 0 then 'counts agree'
        else 'not compared'
    end as verdict,
    caveat, caveat_source, known_differences
from auctions as a
left join judged using (auction_id)
left join announced using (auction_id)
left join caveats using (auction_id)
