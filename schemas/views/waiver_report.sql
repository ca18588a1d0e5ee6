-- One row per activity-rule waiver used.
from bidder_status where waiver_type is not null
