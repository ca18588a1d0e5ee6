-- A bidder's whole credit applies to each of its bids. In several real auctions it applied to some licenses only.
-- failure: A bid got less than its bidder's whole credit, as happened in several real auctions.
-- group: smr
-- severity: note
select
    *, net_amount <= amount * (100 - credit) / 100 + 1 as ok,
    format('gross {}, net {}, credit {}%', usd(amount), usd(net_amount), credit) as detail
from ledger.net_bids
