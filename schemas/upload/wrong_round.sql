-- Every bid is for the current round.
-- rounds: all
select line, coalesce(whole(round_text) = round, false) as ok, format('round "{}", where it is round {}', round_text, round) as detail
from upload, now
where round_text is not null
