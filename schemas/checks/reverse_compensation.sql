-- The winning stations' compensation adds up to the last pw_compensation that the FCC published.
-- failure: The winning stations' compensation doesn't add up to the published total.
-- group: reverse
select
    auction_id, paid = last.amount as ok,
    format('the awards total {}, but stage {} ended with {}', usd(paid), last.stage, usd(last.amount)) as detail
from (select auction_id, sum(compensation) as paid from reverse_awards group by all)
join (
    select auction_id, arg_max({stage: stage, amount: pw_compensation}, (stage, round)) as last
    from reverse_rounds
    where pw_compensation is not null
    group by all
) using (auction_id)
