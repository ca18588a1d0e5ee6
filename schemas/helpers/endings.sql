-- One row per auction and round: whether its holdings are the final ones. True and false each take evidence.
-- Only an auction's last round is judged. Its earlier rounds follow from that.
-- size: small
with last as (select *, last_round as round from ledger.scope),
announced as (
    select
        auction_id, max(in_rounds) filter (figure = 'rounds') as rounds,
        max(in_rounds) filter (figure = 'gross') as gross, max(in_rounds) filter (figure = 'net') as net
    from ledger.announced
    semi join ledger.real_auctions using (auction_id)
    group by all
),

-- 1. Whether anything happened in the last round, which would keep an SMR auction open.
last_two as (select auction_id, unnest([round - 1, round]) as round from last where format = 'smr'),
last_two_totals as (
    select auction_id, round, coalesce(sum(amount), 0) as gross
    from (from ledger.coverage where target = 'results')
    semi join last_two using (auction_id, round)
    left join (from main.results semi join last_two using (auction_id, round)) using (auction_id, round)
    group by all
),
moves as (
    select auction_id, round from main.bids
    union all select auction_id, round from main.withdrawals
    -- An automatic waiver is no move. A proactive one is, and is assumed to be marked P.
    union all select auction_id, round from main.bidder_status where waiver_type = 'P'
    -- A total that fell shows a withdrawal, whether or not a file lists it.
    union all
    select auction_id, max(round) from last_two_totals group by all having arg_max(gross, round) < arg_min(gross, round)
),
moved as (select auction_id, true as has_moves from last semi join moves using (auction_id, round)),
counted as (
    select auction_id, sum(new_bids) as new_bids from main.product_status semi join last using (auction_id, round) group by all
),

-- 2. All that is known of the last round.
evidence as (
    select
        auction_id, last_round, format,
        totals.gross = announced.gross or (format = 'smr' and abs(totals.net - announced.net) < 1) as has_announced_total,
        announced.rounds - last_round as rounds_to_come,
        has_excess_demand, has_next_price, has_all_markets,
        only_snapshot,
        has_moves or new_bids > 0 as is_busy,
        shows_moves and (bid_files.round is not null or new_bids = 0) as would_show_moves
    from last
    left join (select auction_id, round, gross, net from ledger.totals) as totals using (auction_id, round)
    left join (select auction_id, round, has_excess_demand, has_next_price from ledger.clock_rounds) using (auction_id, round)
    left join (from ledger.coverage where target = 'bids') as bid_files using (auction_id, round)
    left join ledger.round_sources using (auction_id, round)
    left join counted using (auction_id)
    left join moved using (auction_id)
    left join announced using (auction_id)
),

-- 3. The first case that applies decides. With none, it is NULL.
verdicts as (
    select
        auction_id, last_round, format,
        case
            when has_announced_total then true
            when format = 'clock' then
                case
                    when has_excess_demand or has_next_price then false
                    when rounds_to_come = 0 or (not has_excess_demand and has_all_markets) then true
                end
            -- A list of holders shows no moves. One round short, it may already have the final holdings.
            when only_snapshot then case when rounds_to_come = 0 then true when rounds_to_come > 1 then false end
            when is_busy then false
            when rounds_to_come = 0 or would_show_moves then true
        end as closed
    from evidence
)

-- An SMR auction ends with a round in which nothing happens, so the one before has the same holdings.
select
    auction_id, round,
    case when round = last_round then closed when format = 'smr' and round = last_round - 1 and closed then null else false end
        as closed
from main.rounds
join verdicts using (auction_id)
