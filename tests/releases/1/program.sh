# A user's program, written against release 1. It must never be edited.
set -eu
causalvar --version
causalvar analyze --columns gdp,unemployment,rate --from 1960Q1 --to 2007Q4 --diff gdp --lags 2 \
  --tiers 'gdp,unemployment < rate' --cumulative gdp --horizon 4 --draws 20 --level 0.9 --seed 3 \
  --workers 1 --out report
printf 'quarter;x\nQ1 2020;1,5\nQ2 2020;-8,25\nQ3 2020;7,5\n' > small.csv
causalvar read small.csv --decimal , --separator ';' > read.csv
