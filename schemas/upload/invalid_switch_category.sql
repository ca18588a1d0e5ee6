-- A switch bid moves between categories L and U of one market.
-- rounds: later
-- needs: my_product_status or sample_bids for that market
select
    line,
    case
        when {'from': category, 'to': switch_to_category} not in ({'from': 'L', 'to': 'U'}, {'from': 'U', 'to': 'L'}) then false
        when (market_number, switch_to_category) in (select (market, block) from offer) then true
        when market_number in (select market from offer where listed) then false
    end as ok,
    format('a switch from {} to "{}"', product, switch_to_category) as detail
from upload
where is_switch and may_bid and switch_to_category is not null
