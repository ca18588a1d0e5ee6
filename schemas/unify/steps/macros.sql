-- Definitions that the unified tables share.

create macro product_key(market, block, sub_market) as
    case
        when sub_market <> 0 then concat_ws('-', market, block, sub_market::varchar)
        when block is null then market
        else market || '-' || block
    end;

-- Access and dbf files cut names at 50 characters.
create macro name_key(name) as lower(rtrim(left(name, 50)));

-- A broadcast permit has no population, which files write as 0.
create macro unless_permit(population, is_permit) as case when population > 0 or not is_permit then population end;

-- A date or a timestamp, with its day taken for the month.
create macro swapped(moment) as
    case when day(moment) > 12 then moment::timestamp
        else make_date(year(moment), day(moment), month(moment)) + moment::timestamp::time end;

-- An account or an FRN, unless it is a word or zeros that stand for none.
create macro real_id(id) as case when regexp_matches(id, '[1-9]') then id end;

-- For the questions that are asked before bidders are identified: whether a row names another holder than the FCC.
create macro names_a_bidder(number, name) as coalesce(number not in (0, 9999), name <> 'FCC', true);

-- The end of a note that stands for several files.
create macro and_others(files) as case when files > 1 then format('; so too for {:,} more', files - 1) else '' end;

create macro stem(path) as lower(parse_filename(path, true));

create macro named_others(names) as
    array_to_string(names[:3], ', ') || case when len(names) > 3 then format(' and {:,} more', len(names) - 3) else '' end;

create macro first_few(texts) as array_to_string(list_sort(texts)[:3], ', ');

create macro values_are(count) as case when count = 1 then '1 value is' else format('{:,} values are', count) end;

create macro plain_number(amount) as regexp_replace(amount::varchar, '\.?0*$', '');
