-- Definitions that the unified tables share.

create macro product_key(market, block, sub_market) as
    case
        when sub_market <> 0 then concat_ws('-', market, block, sub_market::varchar)
        when block is null then market
        else market || '-' || block
    end;

-- The tracking tool gives two areas. The market is the one that the license's name starts with.
create macro tracked_market(license_name, major, minor) as
    case
        when starts_with(license_name, minor) then minor
        when starts_with(license_name, major) then major
        else coalesce(minor, major)
    end;

create macro is_fcc_number(number) as coalesce(number, 0) in (0, 9999);

create macro is_fcc_name(name) as upper(coalesce(name, 'FCC')) = 'FCC';

-- Access and dbf files cut names at 50 characters.
create macro name_key(name) as lower(rtrim(left(name, 50)));

create macro format_rank(format) as case format when 'dbf' then 1 when 'mdb' then 3 else 2 end;
