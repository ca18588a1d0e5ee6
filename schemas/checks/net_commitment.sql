-- A bidder's net commitment is its commitment less the capped discount.
-- failure: A bidder's net commitment is not its commitment less its discount.
-- group: clock
select
    *, net_commitment = commitment - commitment_discount_capped as ok,
    format('{} less {} is not {}', usd(commitment), usd(commitment_discount_capped), usd(net_commitment)) as detail
from bidder_status
