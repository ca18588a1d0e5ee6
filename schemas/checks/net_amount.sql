-- A net bid is the gross bid less the bidder's credit, to within a dollar; or less a smaller credit in steps of 5%, or none.
-- failure: A net bid is not its gross less the bidder's credit.
-- group: smr
select
    *,
    abs(net_amount - amount * (100 - credit) / 100) <= 1
        or abs(net_amount - amount * (100 - least(credit, greatest(round(coalesce(credit_taken, 0) / 5) * 5, 0))) / 100) <= 1 as ok,
    format('gross {}, net {}, credit {}%', usd(amount), usd(net_amount), credit) as detail
from ledger.net_bids
where credit is not null
