-- A bid's price point is its place between the opening and clock prices.
-- failure: A bid's price point doesn't fit its price.
-- group: clock
select *, abs(price_point - computed) < 1e-8 as ok, format('published {}, computed {:.10f}', price_point, computed) as detail
from (
    select
        *,
        case when clock_price = opening_price then 1 else (amount - opening_price) / (clock_price - opening_price) end::double
            as computed
    from bids
)
