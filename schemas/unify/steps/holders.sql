-- One row per standing bid that is anonymous, or under a name that fits several bidders, where any file or round says
-- whose bid it is.
create table staging.holders as
select vague.ref_id, product_id, amount, placed, min(holder.bidder_id) as bidder_id
from spelled_bids as vague
semi join (from staging.bidders where is_vague) as name on name.ref_id = vague.ref_id
join spelled_bids as other using (product_id, amount, placed)
join (from staging.bidders where not is_ambiguous and not is_fcc and bidder_id is not null) as holder on holder.ref_id = other.ref_id
group by all
having count(distinct holder.bidder_id) = 1;
