-- An amount as it reads in a message: $8,389 or $5,812.30.
create macro usd(amount) as '$' || regexp_replace(format('{:,.2f}', amount::double), '\.00$', '')
