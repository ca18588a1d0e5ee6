-- A clock bid lies between the round's opening and clock prices.
-- failure: A clock bid is outside the round's range of prices.
-- group: clock
select
    *, amount between low and high as ok, format('{} is outside {} to {}', usd(amount), coalesce(usd(low), 'unknown'), coalesce(usd(high), 'unknown')) as detail
from (
    select b.*, coalesce(b.opening_price, s.opening_price) as low, coalesce(b.clock_price, s.clock_price) as high
    from bids as b
    left join product_status as s using (auction_id, round, product_id)
)
