-- Every candidate row for a round of the reverse auction.
select 'the summary of stage ' || stage as _list, * exclude (auction_id, extra) from raw.reverse_summary;
select 'the statistics of stage ' || stage as _list, * exclude (auction_id, extra) from raw.reverse_statistics;
