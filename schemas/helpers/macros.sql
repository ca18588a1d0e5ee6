-- An amount as it reads in a message: $8,389 or $5,812.30.
create macro usd(amount) as '$' || regexp_replace(format('{:,.2f}', amount::double), '\.00$', '');

-- Whether one of some bids could be this bidder's. An anonymous bid could be anyone's.
create macro is_by(bidders, anonymous, bidder) as
    bidders is not null and (anonymous or bidder is null or list_contains(bidders, bidder));

-- Whether a file is named as a clock bidder's own downloads are: my_bids, my_results.
create macro is_named_my(source_file) as regexp_matches(source_file, '(?i)(^|[^a-z])my[^/a-z][^/]*$');

-- Whether two populations are those of one place. Files round some.
create macro same_people(one, other) as abs(one - other) <= 0.01 * other;

-- Whether a market's name says that the license covers only a part of it.
create macro names_a_part(name) as regexp_matches(name, '(?i)\bpartial\b|\bpartition|\bunencumb|\bunserved\b|\(part\b');

-- The part of an amount that falls between two running shares of it, so that the parts add up exactly.
create macro up_to(amount, share, places) as
    case when share = 1 then amount else round(amount::double * share, places)::decimal(18, 4) end;
create macro part_of(amount, before, after, places) as up_to(amount, after, places) - up_to(amount, before, places);

-- A name, unless it stands for the FCC. The pattern is that of identity.toml.
create macro unless_fcc(name) as case when not regexp_matches(lower(name), $fcc_name) then name end;

-- The text of a JSON string. A control character becomes a space.
create macro unescaped(text) as
    replace(regexp_replace(regexp_replace(replace(text, '\\', chr(1)), '\\([nrtbf]|u00[01].)', ' ', 'g'), '\\(.)', '\1', 'g'), chr(1), '\');
