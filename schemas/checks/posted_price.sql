-- A posted price lies between the round's opening and clock prices.
-- failure: A posted price is outside the round's range of prices.
-- group: clock
select
    *, price between opening_price and clock_price as ok,
    format('{} is outside {} to {}', usd(price), coalesce(usd(opening_price), 'unknown'), coalesce(usd(clock_price), 'unknown')) as detail
from product_status
